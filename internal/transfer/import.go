package transfer

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"ovngo/ovsdb"
	"ovngo/ovsdb/dbfile"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

// ErrHasData is wrapped by the error of an import that would overwrite rows.
var ErrHasData = errors.New("already has data")

// A Plan is an import that has been read and checked, and has changed nothing yet.
type Plan struct {
	databases []ovsdb.Contents
	reports   []Report
}

// Prepare reads stock files. The Northbound and Southbound databases are brought
// to ovngo's schemas; any other keeps its own.
func Prepare(ctx context.Context, paths []string, progress Progress) (*Plan, error) {
	p := &Plan{}
	for _, path := range paths {
		contents, report, err := prepareFile(ctx, path, progress)
		if err != nil {
			return nil, err
		}
		if i := slices.IndexFunc(p.reports, func(r Report) bool { return r.Database == report.Database }); i >= 0 {
			return nil, fmt.Errorf("%s and %s both hold database %s: give only one", paths[i], path, report.Database)
		}
		p.databases, p.reports = append(p.databases, flatten(contents)), append(p.reports, report)
	}
	return p, nil
}

func prepareFile(ctx context.Context, path string, progress Progress) (*dbfile.Contents, Report, error) {
	f, err := openFile(path)
	if err != nil {
		return nil, Report{}, err
	}
	defer f.close()
	contents, report, err := f.read(ctx, progress)
	if err != nil {
		return nil, report, err
	}
	if heldByStock(path) {
		report.Notes = append(report.Notes, "a stock server has the file open, and what it commits from now on is not imported")
	}
	switch report.Database {
	case nb.Schema.Name():
		contents, err = convert(contents, nb.Schema, northboundMigration(contents, &report), &report)
	case sb.Schema.Name():
		contents, err = convert(contents, sb.Schema, dbfile.Migration{}, &report)
	default:
		report.Notes = append(report.Notes, "this is neither OVN's Northbound nor its Southbound database, so it keeps its own schema")
	}
	if err != nil {
		return nil, report, fmt.Errorf("%s: %w", path, err)
	}
	return contents, report, ctx.Err()
}

func convert(from *dbfile.Contents, to *ovsdb.Schema, m dbfile.Migration, report *Report) (*dbfile.Contents, error) {
	converted, losses, err := dbfile.Convert(from, to, m)
	if err != nil {
		return nil, fmt.Errorf("%s does not fit schema %s: %w", report.Database, to.Version(), err)
	}
	report.To, report.Rows, report.Losses = to.Version(), converted.Len(), append(report.Losses, losses...)
	return converted, nil
}

func flatten(c *dbfile.Contents) ovsdb.Contents {
	rows := make([]*ovsdb.Row, 0, c.Len())
	for _, t := range c.Schema().Tables() {
		rows = append(rows, c.Rows(t)...)
	}
	return ovsdb.Contents{Schema: c.Schema(), Rows: rows}
}

// Reports returns one report for each file, in their order.
func (p *Plan) Reports() []Report { return p.reports }

// Apply stores all the databases in one durable write, or none. Nothing else may be using the store.
func (p *Plan) Apply(store *ovsdb.Store, overwrite bool) error {
	if !overwrite {
		if err := p.checkVacant(store); err != nil {
			return err
		}
	}
	return store.Replace(p.databases...)
}

func (p *Plan) checkVacant(store *ovsdb.Store) error {
	for _, incoming := range p.databases {
		name := incoming.Schema.Name()
		present, err := FromStore(store, name)
		switch {
		case errors.Is(err, errNoDatabase):
		case err != nil:
			return err
		case present.Len() > 0:
			return fmt.Errorf("database %s %w (%s)", name, ErrHasData, count(present.Len(), "row"))
		}
	}
	return nil
}
