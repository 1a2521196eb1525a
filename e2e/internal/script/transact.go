package script

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"ovngo/e2e/internal/bed"
	"ovngo/e2e/internal/rpc"
)

// These commands reach the columns and values that the stock ovn-nbctl does not know.
func init() {
	define(map[string]command{
		"transact": {"OPERATION...", (*run).transact},
		"nbset":    {"TABLE ROW COLUMN=VALUE...", (*run).nbset},
	})
}

// transact sends its arguments, each one or more operations in JSON, as one NB transaction.
func (r *run) transact(operations []string) error {
	central, err := r.bed.Central()
	if err != nil {
		return err
	}
	params := []byte(`["OVN_Northbound",` + strings.Join(operations, ",") + `]`)
	if !json.Valid(params) {
		return fmt.Errorf("this is not JSON: %s", params)
	}
	conn, err := rpc.Dial(central.Socket(bed.NBSocket), bed.Patience)
	if err != nil {
		return err
	}
	defer conn.Close()
	results, err := conn.Transact(params)
	if errors.Is(err, rpc.ErrRefused) {
		return fmt.Errorf("%w: %w", bed.ErrFailed, err)
	}
	for i, result := range results {
		if result.Count != nil && *result.Count == 0 {
			return fmt.Errorf("operation %d found no row", i)
		}
	}
	return err
}

// nbset sets columns in the rows that have a name, a UUID, or COLUMN=VALUE.
func (r *run) nbset(args []string) error {
	column, value, found := strings.Cut(args[1], "=")
	if !found {
		column, value = "name", args[1]
		if uuidText.MatchString(value) {
			column = "_uuid"
		}
	}
	var row []string
	for _, arg := range args[2:] {
		name, text, _ := strings.Cut(arg, "=")
		row = append(row, fmt.Sprintf("%q:%s", name, wireValue(text)))
	}
	return r.transact([]string{fmt.Sprintf(`{"op":"update","table":%q,"where":[[%q,"==",%s]],"row":{%s}}`,
		args[0], column, wireValue(value), strings.Join(row, ","))})
}

var uuidText = regexp.MustCompile(`^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)

// wireValue takes JSON as it is, [] as the empty set, a UUID as a reference, and anything else as a string.
func wireValue(text string) string {
	switch {
	case text == "[]":
		return `["set",[]]`
	case uuidText.MatchString(text):
		return fmt.Sprintf(`["uuid",%q]`, text)
	case json.Valid([]byte(text)):
		return text
	}
	return fmt.Sprintf("%q", text)
}
