package setting

import (
	"slices"
	"strings"

	"ovngo/ovsdb"
)

// Keys lists the known keys of each column in which users set options. In
// external_ids and status, any key is as good as another.
var Keys = func() map[*ovsdb.Column][]string {
	keys := map[*ovsdb.Column][]string{}
	for _, s := range Northbound {
		if name := s.Column.Name(); s.Key != "" && name != "external_ids" && name != "status" {
			keys[s.Column] = append(keys[s.Column], s.Key)
		}
	}
	return keys
}()

// Misspelt returns the known key that an unknown one is probably meant for.
// Letter case and the choice between - and _ count for nothing. Beyond that a key
// may be one slip away from 5 letters on, and two from 12.
func Misspelt(column *ovsdb.Column, key string) (meant string, ok bool) {
	return nearest(Keys[column], key)
}

// MisspeltForChassis is Misspelt for the Open_vSwitch table's external_ids. Other
// programs keep their keys there too, and KEY-CHASSIS is a setting for one chassis.
func MisspeltForChassis(key string) (meant string, ok bool) {
	if !strings.HasPrefix(plain(key), "ovn-") {
		return "", false
	}
	var known []string
	for _, s := range OpenVSwitch {
		if strings.HasPrefix(key, s.Key+"-") {
			return "", false
		}
		known = append(known, s.Key)
	}
	return nearest(known, key)
}

func nearest(known []string, key string) (meant string, ok bool) {
	if slices.Contains(known, key) {
		return "", false
	}
	best := 3
	for _, candidate := range known {
		allowed := min((len(candidate)+2)/7, 2)
		if len(key) > len(candidate)+allowed {
			continue
		}
		if slips := distance(plain(key), plain(candidate)); slips <= allowed && slips < best {
			meant, best = candidate, slips
		}
	}
	return meant, meant != ""
}

func plain(key string) string { return strings.ReplaceAll(strings.ToLower(key), "_", "-") }

// distance counts the insertions, deletions, changes and swaps of neighbours that make a into b.
func distance(a, b string) int {
	var older []int
	last := make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := range len(a) {
		row := append(make([]int, 0, len(b)+1), i+1)
		for j := range len(b) {
			cost := last[j]
			if a[i] != b[j] {
				cost = 1 + min(last[j], last[j+1], row[j])
			}
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				cost = min(cost, older[j-1]+1)
			}
			row = append(row, cost)
		}
		older, last = last, row
	}
	return last[len(b)]
}
