# make test MIX=ovngo,stock   runs the scenarios in those mixes only
# make test-kernel SCENARIOS='nat-.*'   runs those on the kernel datapath
# make soak SOAK=1h SEED=100   runs a cluster under faults for that long, from that seed on
# make bench BENCH='-nodes 20'   passes flags to the benchmark

export CGO_ENABLED = 0

LINT_VERSION = v2.15.0
LINT = bin/golangci-lint-$(LINT_VERSION)/golangci-lint

# Programs are built as the calling user, and run as root because they make
# network namespaces. Root reads the user's modules and downloads none.
ifneq ($(shell id -u),0)
AS_ROOT = -exec 'sudo env "PATH=$(PATH)" "GOMODCACHE=$(shell go env GOMODCACHE)" GOFLAGS=-buildvcs=false CGO_ENABLED=0 "OVNGO=$(BINARY)"'
endif
BINARY = $(CURDIR)/bin/ovngo
KERNEL = bin/kernel

.PHONY: build test test-unit test-e2e test-kernel test-kernel-short soak bench demo lint packages kernel-packages clean

build:
	go build -o bin/ovngo ./cmd/ovngo

packages:
	@scripts/install-packages.sh

kernel-packages: packages
	@scripts/install-packages.sh kernel

test: test-unit test-e2e test-kernel-short

test-unit: packages
	go test $(AS_ROOT) $$(go list ./... | grep -vx ovngo/e2e)

test-e2e: packages build
	OVNGO='$(BINARY)' go test $(AS_ROOT) -count=1 -timeout=30m ./e2e -mix='$(MIX)'

test-kernel: SCENARIOS = kernel-.*|site-.*|tunnel-vxlan|tunnel-ipv6|gateway-vlan|port-localnet|port-container
test-kernel-short: SCENARIOS = kernel-tour
test-kernel test-kernel-short: build $(KERNEL)/initramfs
	OVNGO='$(BINARY)' go test -exec '"$(CURDIR)/scripts/kernel/exec.sh" "$(CURDIR)/$(KERNEL)"' -count=1 -timeout=1h ./e2e \
		-kernel -mix='$(or $(MIX),ovngo)' -parallel=1 -run='Scenarios/./^($(SCENARIOS))$$'

$(KERNEL)/initramfs: scripts/kernel/fetch.sh scripts/kernel/init | kernel-packages
	scripts/kernel/fetch.sh $(KERNEL)

SOAK = 20m
SEED = 1
soak: packages build
	go test -count=1 -timeout=0 ./ovsdb/cluster -run RandomFaults -seeds 300
	OVNGO='$(BINARY)' go test $(AS_ROOT) -count=1 -timeout=0 -v ./e2e/faults -soak='$(SOAK)' -seed='$(SEED)'

bench: packages build
	OVNGO='$(BINARY)' go run $(AS_ROOT) ./e2e/bench $(BENCH)

demo: packages build
	scripts/demo.sh

lint: $(LINT)
	$(LINT) run --allow-parallel-runners ./...
	go vet ./...

$(LINT):
	GOBIN=$(CURDIR)/$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

clean:
	rm -rf bin
