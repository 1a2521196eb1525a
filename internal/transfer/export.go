package transfer

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"ovngo/ovsdb"
	"ovngo/ovsdb/dbfile"
	"ovngo/ovsdb/remote"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// maxSchemaFile bounds the bytes of a schema file. OVN's have some 50,000.
const maxSchemaFile = 16 << 20

var errNoDatabase = errors.New("the store has no database")

// DatabaseName expands "nb" and "sb", and returns any other name as it is.
func DatabaseName(name string) string {
	switch name {
	case "nb":
		return nb.Schema.Name()
	case "sb":
		return sb.Schema.Name()
	}
	return name
}

// FromStore returns a database as of its last commit, under the schema that it is stored with.
func FromStore(store *ovsdb.Store, name string) (*dbfile.Contents, error) {
	schemas, err := store.Schemas()
	if err != nil {
		return nil, err
	}
	var others []string
	for _, schema := range schemas {
		if schema.Name() != DatabaseName(name) {
			others = append(others, schema.Name())
			continue
		}
		db, err := store.Database(schema)
		if err != nil {
			return nil, err
		}
		return contentsOf(db.Snapshot()), nil
	}
	if len(others) == 0 {
		return nil, fmt.Errorf("%w %s, nor any other", errNoDatabase, DatabaseName(name))
	}
	return nil, fmt.Errorf("%w %s, only %s", errNoDatabase, DatabaseName(name), strings.Join(others, ", "))
}

func contentsOf(s *ovsdb.Snapshot) *dbfile.Contents {
	c := dbfile.NewContents(s.Schema())
	for _, t := range s.Schema().Tables() {
		for r := range s.Rows(t) {
			c.Put(r)
		}
	}
	return c
}

// FromServer returns a database of a running server, ours or a stock one, as of one commit.
func FromServer(ctx context.Context, remotes, name string, options remote.ClientOptions) (*dbfile.Contents, error) {
	fetched, err := remote.Fetch(ctx, remotes, DatabaseName(name), options)
	if err != nil {
		return nil, err
	}
	return dbfile.NewContents(fetched.Schema, fetched.Rows...), nil
}

// ExportOptions configure Export. The zero value is usable.
type ExportOptions struct {
	// SchemaFile, if set, has the schema to write instead of the database's own.
	SchemaFile string
	Progress   Progress
}

// Export writes a standalone stock file, atomically. It replaces only a database file that no stock server has open.
func Export(ctx context.Context, c *dbfile.Contents, path string, options ExportOptions) (Report, error) {
	report := describe(path, c)
	if options.SchemaFile != "" {
		schema, err := readSchema(options.SchemaFile, report.Database)
		if err != nil {
			return report, err
		}
		if c, err = convert(c, schema, dbfile.Migration{}, &report); err != nil {
			return report, err
		}
	}
	target, err := resolve(path)
	if err == nil {
		err = checkReplaceable(target)
	}
	if err == nil && options.SchemaFile == "" {
		err = checkStockPath(ctx, path, c.Schema())
	}
	if err == nil {
		progress := options.Progress.of("writing " + filepath.Base(path))
		err = replaceFile(target, func(w io.Writer) error { return dbfile.Write(ctx, w, c, progress) })
	}
	if err != nil {
		return report, fmt.Errorf("cannot write %s: %w", path, err)
	}
	return report, nil
}

func readSchema(path, database string) (*ovsdb.Schema, error) {
	f, err := openFile(path)
	if err != nil {
		return nil, err
	}
	defer f.close()
	if f.Size() > maxSchemaFile {
		return nil, fmt.Errorf("%s is above the limit of %d bytes for a schema file", path, maxSchemaFile)
	}
	text, err := io.ReadAll(f)
	if err != nil {
		return nil, err
	}
	schema, err := ovsdb.ParseSchema(bytes.TrimPrefix(text, []byte("\ufeff"))) // RFC 8259, section 8.1
	if err != nil {
		return nil, fmt.Errorf("%s is not a schema file: %w", path, err)
	}
	if schema.Name() != database {
		return nil, fmt.Errorf("%s is a schema of %s, not of %s", path, schema.Name(), database)
	}
	return schema, nil
}

func checkReplaceable(path string) error {
	f, err := openFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer f.close()
	start, err := io.ReadAll(io.LimitReader(f, 16))
	switch {
	case err != nil:
		return err
	case len(start) > 0 && !bytes.HasPrefix(start, []byte("OVSDB ")):
		return errors.New("it exists and is not a database file: remove it, or give another name")
	case heldByStock(path):
		return errors.New("a stock server has it open: stop that server, or give another name")
	}
	return nil
}

// checkStockPath keeps a newer schema away from a file that ovn-ctl manages. That
// script converts the file back without a word on what is lost, and if it cannot,
// starts with an empty database.
func checkStockPath(ctx context.Context, path string, schema *ovsdb.Schema) error {
	short, managed := map[string]string{"ovnnb_db.db": "nb", "ovnsb_db.db": "sb"}[filepath.Base(path)]
	if !managed {
		return nil
	}
	f, err := openFile(path)
	if err != nil {
		return nil // there is none
	}
	defer f.close()
	if old, _, err := f.read(ctx, nil); err == nil && slices.Compare(release(old.Schema()), release(schema)) < 0 {
		return fmt.Errorf("it has schema %s, and ovn-ctl may empty a file of schema %s: give --schema /usr/share/ovn/ovn-%s.ovsschema, or another name",
			old.Schema().Version(), schema.Version(), short)
	}
	return nil
}

func release(schema *ovsdb.Schema) (numbers []int) {
	for part := range strings.SplitSeq(schema.Version(), ".") {
		n, _ := strconv.Atoi(part) // a schema need not have a version
		numbers = append(numbers, n)
	}
	return numbers
}
