package engine

const (
	chunkBits = 6
	chunkSize = 1 << chunkBits
)

// slab is an array that grows without moving or copying its elements.
type slab[T any] struct {
	chunks []*[chunkSize]T
}

// at returns element i, which starts as the zero value.
func (s *slab[T]) at(i int32) *T {
	chunk := int(i >> chunkBits)
	for chunk >= len(s.chunks) {
		s.chunks = append(s.chunks, new([chunkSize]T))
	}
	return &s.chunks[chunk][i&(chunkSize-1)]
}

// pool hands out slab elements by number. Zero is never used, and so can end a list.
type pool[T any] struct {
	slab slab[T]
	top  int32
	free []int32
}

func (p *pool[T]) at(i int32) *T { return p.slab.at(i) }

func (p *pool[T]) take() int32 {
	if n := len(p.free); n > 0 {
		id := p.free[n-1]
		p.free = p.free[:n-1]
		return id
	}
	p.top++
	return p.top
}

func (p *pool[T]) give(id int32) {
	var zero T
	*p.at(id) = zero
	p.free = append(p.free, id)
}

func (p *pool[T]) len() int { return int(p.top) - len(p.free) }

// keptQueue is the largest emptied queue whose memory is kept for the next change.
const keptQueue = 1024

// emptied returns q with no elements, letting go of the memory of a burst.
func emptied[T any](q []T) []T {
	if cap(q) > keptQueue {
		return nil
	}
	clear(q)
	return q[:0]
}
