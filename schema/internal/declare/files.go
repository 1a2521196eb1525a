package declare

import (
	"fmt"
	"os"
	"path/filepath"

	"ovngo/ovsdb"
)

// Generate reads dir/tables.txt and returns what belongs in the files generated
// from it, by path. The Go package is named after dir.
func Generate(dir string) (map[string][]byte, error) {
	source := filepath.Join(dir, "tables.txt")
	text, err := os.ReadFile(source)
	if err != nil {
		return nil, err
	}
	db, err := Parse(string(text))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	schema := db.JSON()
	if _, err := ovsdb.ParseSchema(schema); err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	rows, err := db.Rows(filepath.Base(dir))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", source, err)
	}
	return map[string][]byte{
		filepath.Join(dir, "schema.json"): schema,
		filepath.Join(dir, "rows.go"):     rows,
	}, nil
}
