package main

import (
	"fmt"
	"io"
	"math"
	"runtime"
	"strings"
	"text/tabwriter"

	"ovngo/e2e/internal/bed"
)

type unit int

const (
	seconds unit = iota
	mebibytes
	count
)

func (u unit) format(v float64) string {
	switch {
	case u == mebibytes:
		return fmt.Sprintf("%.0f MiB", v)
	case u == count:
		return fmt.Sprintf("%.0f", v)
	case v >= 1:
		return fmt.Sprintf("%.2f s", v)
	}
	return fmt.Sprintf("%.2f ms", v*1000)
}

// A figure is one line of the report, for one side.
type figure struct {
	name    string
	unit    unit
	target  float64   // the reference's figure divided by ours should reach this; zero for none
	samples []float64 // sorted
}

func (f figure) median() float64 {
	n := len(f.samples)
	return (f.samples[(n-1)/2] + f.samples[n/2]) / 2
}

// p99 is by nearest rank, so below 100 samples it is the worst.
func (f figure) p99() float64 { return f.samples[(len(f.samples)*99+99)/100-1] }

func (f figure) cells() string {
	if len(f.samples) == 1 {
		return "\t" + f.unit.format(f.median()) + "\t\t"
	}
	return fmt.Sprintf("\t%s\t%s\t%d", f.unit.format(f.median()), f.unit.format(f.p99()), len(f.samples))
}

// share writes a ratio as a share of the reference, rounded against us.
func share(divisor float64) string {
	switch {
	case divisor <= 1:
		return fmt.Sprintf("%.2f", math.Ceil(100/divisor)/100)
	case divisor < 10:
		return fmt.Sprintf("1/%g", math.Floor(divisor*10)/10)
	}
	return fmt.Sprintf("1/%.0f", math.Floor(divisor))
}

func report(out io.Writer, title string, mixes []bed.Mix, sides [][]figure) error {
	release, err := bed.StockRelease()
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "\n%s. %d cores; stock is OVN %s.\n\n", title, runtime.NumCPU(), release)
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	var header strings.Builder
	for _, mix := range mixes {
		fmt.Fprintf(&header, "\t%s median\tp99\tn", mix.Name)
	}
	if len(sides) == 2 {
		header.WriteString("\tratio\ttarget\t")
	}
	fmt.Fprintln(table, header.String())
	for i, ours := range sides[0] {
		fmt.Fprint(table, ours.name, ours.cells())
		if len(sides) == 2 {
			reference := sides[1][i]
			divisor, verdict := reference.median()/ours.median(), "met"
			if divisor < ours.target {
				verdict = "MISSED"
			}
			if fmt.Fprintf(table, "%s\t%s", reference.cells(), share(divisor)); ours.target > 0 {
				fmt.Fprintf(table, "\t%s\t%s", share(ours.target), verdict)
			}
		}
		fmt.Fprintln(table)
	}
	return table.Flush()
}
