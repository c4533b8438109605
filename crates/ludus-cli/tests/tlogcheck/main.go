// Command tlogcheck checks a Ludus server's ledger with Go's own transparency-log packages.
//
// Usage: tlogcheck URL EARLIER_CHECKPOINT
package main

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"strconv"
	"strings"

	"golang.org/x/mod/sumdb/note"
	"golang.org/x/mod/sumdb/tlog"
)

const tileHeight = 8

type server string

func check(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func (s server) get(path string) []byte {
	reply := must(http.Get(string(s) + path))
	defer reply.Body.Close()
	if reply.StatusCode != http.StatusOK {
		check(fmt.Errorf("%s: %s", path, reply.Status))
	}
	return must(io.ReadAll(reply.Body))
}

// tile translates Go's tile path into C2SP's.
func (s server) tile(tile tlog.Tile) []byte {
	return s.get(strings.NewReplacer("tile/8/data", "/ledger/tile/entries", "tile/8", "/ledger/tile").Replace(tile.Path()))
}

func (s server) proof(path string) []tlog.Hash {
	var reply struct{ Proof []tlog.Hash }
	check(json.Unmarshal(s.get(path), &reply))
	return reply.Proof
}

func (server) Height() int { return tileHeight }

func (server) SaveTiles([]tlog.Tile, [][]byte) {}

func (s server) ReadTiles(tiles []tlog.Tile) ([][]byte, error) {
	var data [][]byte
	for _, tile := range tiles {
		data = append(data, s.tile(tile))
	}
	return data, nil
}

func (s server) leaves(size int64) [][]byte {
	var leaves [][]byte
	for first := int64(0); first < size; first += 1 << tileHeight {
		width := size - first
		if width > 1<<tileHeight {
			width = 1 << tileHeight
		}
		bundle := s.tile(tlog.Tile{H: tileHeight, L: -1, N: first >> tileHeight, W: int(width)})
		for len(bundle) > 0 {
			end := 2 + int(binary.BigEndian.Uint16(bundle))
			leaves, bundle = append(leaves, bundle[2:end]), bundle[end:]
		}
	}
	return leaves
}

// open reads the three lines itself, because tlog.ParseTree accepts only Go's own origin.
func open(checkpoint []byte, verifier note.Verifier) tlog.Tree {
	lines := strings.Split(must(note.Open(checkpoint, note.VerifierList(verifier))).Text, "\n")
	if lines[0] != verifier.Name() {
		check(fmt.Errorf("the origin is %s", lines[0]))
	}
	return tlog.Tree{N: must(strconv.ParseInt(lines[1], 10, 64)), Hash: must(tlog.ParseHash(lines[2]))}
}

func main() {
	s := server(os.Args[1])
	verifier := must(note.NewVerifier(strings.TrimSpace(string(s.get("/ledger/key")))))
	earlier, tree := open([]byte(os.Args[2]), verifier), open(s.get("/ledger/checkpoint"), verifier)
	tiles := tlog.TileHashReader(tree, s)

	// Each proof is checked twice: as the server gives it, and as Go makes it from the tiles.
	leaves := s.leaves(tree.N)
	for index, leaf := range leaves {
		position, hash := int64(index), tlog.RecordHash(leaf)
		served := s.proof(fmt.Sprintf("/api/v1/ledger/entries/%d/receipt", position))
		check(tlog.CheckRecord(served, tree.N, tree.Hash, position, hash))
		check(tlog.CheckRecord(must(tlog.ProveRecord(tree.N, position, tiles)), tree.N, tree.Hash, position, hash))
	}
	served := s.proof(fmt.Sprintf("/api/v1/ledger/consistency?from=%d&to=%d", earlier.N, tree.N))
	check(tlog.CheckTree(served, tree.N, tree.Hash, earlier.N, earlier.Hash))
	check(tlog.CheckTree(must(tlog.ProveTree(tree.N, earlier.N, tiles)), tree.N, tree.Hash, earlier.N, earlier.Hash))
	fmt.Printf("%d entries are included, and the tree extends that of %d\n", len(leaves), earlier.N)
}
