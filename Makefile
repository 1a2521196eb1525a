# make test MIX=ovngo,stock   runs the scenarios in those mixes only
# make bench BENCH='-nodes 20'   passes flags to the benchmark

export CGO_ENABLED = 0

LINT_VERSION = v2.15.0
LINT = bin/golangci-lint-$(LINT_VERSION)/golangci-lint

# Everything is built as the calling user. Only the programs that make network
# namespaces run as root.
SUDO = $(if $(filter 0,$(shell id -u)),,sudo)
AS_ROOT = $(SUDO) env OVNGO=$(CURDIR)/bin/ovngo

.PHONY: build test test-unit test-e2e bench demo lint packages clean

build:
	go build -o bin/ovngo ./cmd/ovngo

packages:
	@scripts/install-packages.sh

test: test-unit test-e2e

test-unit: packages
	go test $$(go list ./... | grep -vx ovngo/e2e)

test-e2e: packages build
	go test -count=1 -timeout=30m -exec '$(AS_ROOT)' ./e2e -mix='$(MIX)'

bench: packages build
	go run -exec '$(AS_ROOT)' ./e2e/bench $(BENCH)

demo: packages build
	scripts/demo.sh

lint: $(LINT)
	$(LINT) run --allow-parallel-runners ./...
	go vet ./...

$(LINT):
	GOBIN=$(CURDIR)/$(@D) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

clean:
	rm -rf bin
