package dbfile

import (
	"bufio"
	"bytes"
	"crypto/sha1"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"ovngo/ovsdb/internal/rawjson"
)

const (
	standaloneMagic = "JSON"
	clusteredMagic  = "CLUSTER"

	// maxRecord bounds the bytes of one record, which is all of a file that is in memory at a time.
	maxRecord = 4 << 30
	// maxHeader is more than the longest header line.
	maxHeader = 128
	blockSize = 64 << 10
)

// errTorn means that the file ends inside a record, as it does after a crash during an append.
var errTorn = errors.New("the file ends inside this record")

// A record is one checked JSON object of a file.
type record struct {
	offset, end int64
	body        rawjson.Value // valid until the scanner reads again
}

// A scanner cuts a file into records.
type scanner struct {
	input       *bufio.Reader
	file        io.ReaderAt
	offset, end int64
	magic       string // of the first record, which all must have
	buffer      []byte
}

// seek makes the scanner read the bytes from offset up to end.
func (s *scanner) seek(offset, end int64) {
	if s.input == nil {
		s.input = bufio.NewReaderSize(nil, blockSize)
	}
	s.input.Reset(io.NewSectionReader(s.file, offset, end-offset))
	s.offset, s.end = offset, end
}

// next returns the record at s.offset, and moves past it only if it is whole.
func (s *scanner) next() (record, error) {
	line, err := s.headerLine()
	if err != nil {
		return record{}, err
	}
	length, sum, err := s.parseHeader(line)
	if err != nil {
		return record{}, err
	}
	start := s.offset + int64(len(line)) + 1
	if length > s.end-start {
		return record{}, s.explainShortBody(length)
	}
	s.buffer = slices.Grow(s.buffer[:0], int(length))[:length]
	if _, err := io.ReadFull(s.input, s.buffer); err != nil {
		return record{}, err
	}
	if sha1.Sum(s.buffer) != sum {
		return record{}, errors.New("its checksum does not match")
	}
	body, err := rawjson.Parse(s.buffer)
	if err != nil {
		return record{}, err
	}
	if body.Kind() != rawjson.Object {
		return record{}, errors.New("it is not a JSON object")
	}
	r := record{offset: s.offset, end: start + length, body: body}
	s.offset = r.end
	return r, nil
}

var errNoHeader = errors.New("it does not begin with an OVSDB header")

// checkStart names the forms in which a database file arrives from a backup, a Windows editor or a mistyped name.
func checkStart(file io.ReaderAt, size int64) error {
	start := make([]byte, min(maxHeader, size))
	if n, err := file.ReadAt(start, 0); n < len(start) {
		return err
	}
	begins := func(prefixes ...string) bool {
		return slices.ContainsFunc(prefixes, func(p string) bool { return bytes.HasPrefix(start, []byte(p)) })
	}
	line, _, whole := bytes.Cut(start, []byte("\n"))
	switch {
	case begins("\x1f\x8b", "\xfd7zXZ", "\x28\xb5\x2f\xfd", "BZh", "PK\x03\x04"):
		return errors.New("the file is compressed: unpack it first")
	case begins("\xef\xbb\xbf", "\xff\xfe", "\xfe\xff"):
		return errors.New("the file has been saved as text, with a byte order mark: copy the original as binary")
	case begins("OVSDB ") && whole && bytes.HasSuffix(line, []byte("\r")):
		return errors.New("the file's line ends have been changed to CR LF: undo that with dos2unix")
	case begins("{"):
		return errors.New(`the file is plain JSON, not a database: "ovsdb-tool create" makes one from a schema`)
	}
	return nil
}

func (s *scanner) headerLine() (string, error) {
	ahead, err := s.input.Peek(int(min(maxHeader, s.end-s.offset)))
	if err != nil {
		return "", err
	}
	line, _, whole := bytes.Cut(ahead, []byte("\n"))
	if !whole && len(ahead) < maxHeader && s.beginsHeader(string(line)) {
		return "", errTorn
	} else if !whole {
		return "", errNoHeader
	}
	text := string(line)
	_, err = s.input.Discard(len(line) + 1)
	return text, err
}

func (s *scanner) beginsHeader(text string) bool {
	start := "OVSDB " + s.magic
	return strings.HasPrefix(start, text) || strings.HasPrefix(text, start)
}

func (s *scanner) parseHeader(line string) (length int64, sum [sha1.Size]byte, err error) {
	words := strings.Split(line, " ")
	if len(words) != 4 || words[0] != "OVSDB" || words[1] != standaloneMagic && words[1] != clusteredMagic {
		return 0, sum, errNoHeader
	}
	if s.magic != "" && s.magic != words[1] {
		return 0, sum, fmt.Errorf("it is a %s record in a %s file", words[1], s.magic)
	}
	s.magic = words[1]
	n, lengthErr := strconv.ParseUint(words[2], 10, 63)
	digest, sumErr := hex.DecodeString(words[3])
	switch {
	case lengthErr != nil || n == 0 || sumErr != nil || len(digest) != len(sum):
		return 0, sum, errors.New("its header has a malformed length or checksum")
	case n > maxRecord:
		return 0, sum, fmt.Errorf("its length of %d bytes is above the limit of %d", n, int64(maxRecord))
	}
	return int64(n), [sha1.Size]byte(digest), nil
}

// explainShortBody tells a torn record from a spoilt length, which would pass
// every later record off as its torn body. A body's only line end is its last byte.
func (s *scanner) explainShortBody(length int64) error {
	for {
		switch _, err := s.input.ReadSlice('\n'); {
		case err == nil:
			return fmt.Errorf("it is shorter than the %d bytes that its header states", length)
		case errors.Is(err, io.EOF):
			return errTorn
		case !errors.Is(err, bufio.ErrBufferFull):
			return err
		}
	}
}

// writtenSize returns size less any zeros at the end. A crash leaves those
// where the file system had stored a file's new size and not yet its data.
func writtenSize(file io.ReaderAt, size int64) (int64, error) {
	block := make([]byte, min(blockSize, size))
	for size > 0 {
		tail := block[:min(int64(len(block)), size)]
		size -= int64(len(tail))
		if n, err := file.ReadAt(tail, size); n < len(tail) {
			return 0, err
		}
		if n := len(bytes.TrimRight(tail, "\x00")); n > 0 {
			return size + int64(n), nil
		}
	}
	return 0, nil
}

func appendHeader(dst []byte, length int64, sum []byte) []byte {
	return fmt.Appendf(dst, "OVSDB %s %d %x\n", standaloneMagic, length, sum)
}

// member returns one member of an object, or nil.
func member(object rawjson.Value, name string) rawjson.Value {
	for key, value := range object.Members() {
		if string(key) == name {
			return value
		}
	}
	return nil
}
