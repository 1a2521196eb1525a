package northd

import (
	"ovngo/internal/engine"
	"ovngo/internal/lang"
	"ovngo/internal/reconcile"
	"ovngo/schema/nb"
	"ovngo/schema/sb"
)

var (
	addressSetsByName = engine.By(program, nb.AddressSetColumns.Name)
	// addressSets names the users' sets and those made for port groups.
	addressSets     = engine.NewSet[string](program, "address sets")
	listedAddresses = engine.Elements(program, nb.AddressSetColumns.Addresses)

	addressSetRows    = reconcile.Own(southbound, sb.AddressSetTable, sb.AddressSetColumns.Name.Column)
	addressSetMembers = reconcile.OwnSet(addressSetRows, sb.AddressSetColumns.Addresses)
	addressSetPairing = reconcile.Pair(addressSetRows, storedAddressSet)
)

func init() {
	addressSetsByName.Keys().Each(listAddressSet)
	addressSets.Each(keepAddressSet)
	listedAddresses.Each(copyAddress)
}

func storedAddressSet(r *engine.Run, s sb.AddressSet) reconcile.Key {
	return reconcile.Key{Name: s.Name(r)}
}

func addressSetExists(r *engine.Run, name string) bool { return addressSets.Has(r, name) }

func listAddressSet(r *engine.Run, name string) { addressSets.Add(r, name) }

func keepAddressSet(r *engine.Run, name string) {
	addressSetRows.Want(r, addressSetPairing.Row(r, reconcile.Key{Name: name}), sb.AddressSetColumns.Name.To(name))
}

func addToAddressSet(r *engine.Run, name, address string) {
	addressSetMembers.Add(r, addressSetPairing.Row(r, reconcile.Key{Name: name}), address)
}

func copyAddress(r *engine.Run, set nb.AddressSet, text string) {
	if _, err := lang.ParseInteger(text); err != nil {
		problems.Report(r, nb.AddressSetColumns.Addresses.Column, set.UUID(),
			"%q is left out of address set %q: %v", text, set.Name(r), err)
		return
	}
	addToAddressSet(r, set.Name(r), text)
}
