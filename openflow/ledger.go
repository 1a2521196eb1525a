package openflow

// An edit sets a key to a value or, if it is the zero edit, removes the key.
type edit[V comparable] struct {
	value V
	set   bool
}

func setTo[V comparable](value V) edit[V] { return edit[V]{value, true} }

// A delta holds the last edit of each key. Deltas are dropped, never cleared: ranging over a map costs what it once
// held, and a small change must not pay for the first commit.
type delta[K, V comparable] map[K]edit[V]

func (d *delta[K, V]) put(key K, e edit[V]) {
	if *d == nil {
		*d = delta[K, V]{}
	}
	(*d)[key] = e
}

// merge takes over later, whose edits win.
func (d *delta[K, V]) merge(later delta[K, V]) {
	if len(*d) == 0 {
		*d = later
		return
	}
	for key, e := range later {
		(*d)[key] = e
	}
}

// flowBody is the part of a flow that is not in its key.
type flowBody struct {
	cookie  uint64
	actions Actions
}

func (b flowBody) flow(k FlowKey) Flow {
	return Flow{k.Table, k.Priority, b.cookie, k.Match, b.actions}
}

// changes is what the caller has asked for and the reconciler has not yet seen.
type changes struct {
	generation uint64
	reread     bool
	flows      delta[FlowKey, flowBody]
	groups     delta[uint32, Group]
	meters     delta[uint32, Meter]
	tlvs       delta[uint8, TLV]
	zones      delta[uint16, struct{}]

	translations delta[Translation, struct{}]
}

func (c *changes) merge(later changes) {
	c.flows.merge(later.flows)
	c.groups.merge(later.groups)
	c.meters.merge(later.meters)
	c.tlvs.merge(later.tlvs)
	c.zones.merge(later.zones)
	c.translations.merge(later.translations)
}

// A ledger holds the wanted entries of one kind, and how the switch differs from them. There is no copy of the
// switch's side:
//
//	key is in    the switch holds
//	dirty        some entry that must be rewritten or deleted if dirty[key], else none
//	refused      no entry, unless dirty says otherwise
//	neither      wanted[key], or no entry if there is none
type ledger[K, V comparable] struct {
	wanted  map[K]V
	dirty   map[K]bool
	refused map[K]error

	refusalsChanged bool
}

func newLedger[K, V comparable]() ledger[K, V] {
	return ledger[K, V]{wanted: map[K]V{}, dirty: map[K]bool{}, refused: map[K]error{}}
}

// live returns the entry that the switch should hold.
func (l *ledger[K, V]) live(key K) (V, bool) {
	value, wanted := l.wanted[key]
	return value, wanted && l.refused[key] == nil
}

func (l *ledger[K, V]) markDirty(key K) {
	if _, dirty := l.dirty[key]; !dirty {
		_, l.dirty[key] = l.live(key)
	}
}

// touch has an entry written again, even one that was refused.
func (l *ledger[K, V]) touch(key K) {
	l.markDirty(key)
	if l.refused[key] != nil {
		delete(l.refused, key)
		l.refusalsChanged = true
	}
}

func (l *ledger[K, V]) retryRefused() {
	for key := range l.refused {
		l.touch(key)
	}
}

func (l *ledger[K, V]) refuse(key K, err error) {
	l.markDirty(key)
	l.refused[key], l.refusalsChanged = err, true
}

func (l *ledger[K, V]) refuseAll(refused map[K]error) {
	for key, err := range refused {
		l.refuse(key, err)
	}
}

func (l *ledger[K, V]) edit(key K, e edit[V]) {
	if old, live := l.live(key); live && e == setTo(old) {
		return
	}
	l.touch(key)
	if e.set {
		l.wanted[key] = e.value
	} else {
		delete(l.wanted, key)
	}
}

// forget assumes an empty switch, until found says otherwise.
func (l *ledger[K, V]) forget() {
	l.retryRefused()
	l.dirty = make(map[K]bool, len(l.wanted))
	for key := range l.wanted {
		l.dirty[key] = false
	}
}

// found records an entry of the switch. It is exact if value says all that there is to say about it.
func (l *ledger[K, V]) found(key K, value V, exact bool) {
	if wanted, ok := l.wanted[key]; ok && exact && wanted == value {
		delete(l.dirty, key)
	} else {
		l.dirty[key] = true
	}
}

// settle records that the switch has taken all writes and deletions, other than the writes that it refused.
func (l *ledger[K, V]) settle(refused map[K]error) {
	was := l.dirty
	l.dirty = map[K]bool{}
	for key, err := range refused {
		l.dirty[key] = was[key]
		l.refuse(key, err)
	}
}

// needsWork reports whether anything must be written or deleted.
func (l *ledger[K, V]) needsWork() bool {
	for key, held := range l.dirty {
		if _, live := l.live(key); live || held {
			return true
		}
	}
	return false
}
