package memory

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

const hugePage = 2 << 20

// Large allocates an array that will be read in scattered order. It asks for huge pages, without which each such read
// also misses the address translation cache.
func Large[T any](n int) []T {
	array := make([]T, n)
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(array))), n*int(unsafe.Sizeof(*new(T))))
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(bytes))) % hugePage)
	if whole := (len(bytes) - skip) / hugePage * hugePage; whole > 0 {
		_ = unix.Madvise(bytes[skip:skip+whole], unix.MADV_HUGEPAGE) // only a hint
	}
	return array
}

func available() int64 { return availableIn(os.DirFS("/")) }

// availableIn is the least of what the machine has free and what each cgroup above this process has left.
func availableIn(root fs.FS) int64 {
	least := int64(math.MaxInt64)
	if kilobytes, ok := readNumber(root, "proc/meminfo", "MemAvailable:"); ok {
		least = kilobytes << 10
	}
	groups, _ := fs.ReadFile(root, "proc/self/cgroup") // absent means no cgroup
	for line := range strings.Lines(string(groups)) {
		_, entry, _ := strings.Cut(strings.TrimSpace(line), ":")
		controller, group, _ := strings.Cut(entry, ":")
		files, ok := cgroupVersions[controller]
		if !ok {
			continue
		}
		for group = path.Clean("/" + group); ; group = path.Dir(group) {
			least = min(least, files.left(root, group))
			if group == "/" {
				break
			}
		}
	}
	return least
}

type cgroupFiles struct{ mount, limit, used string }

// cgroupVersions is keyed by the controller list of /proc/self/cgroup. Only anonymous memory counts as used, since the
// kernel gives up cached files on demand.
var cgroupVersions = map[string]cgroupFiles{
	"":       {"sys/fs/cgroup", "memory.max", "anon "},
	"memory": {"sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "},
}

func (c cgroupFiles) left(root fs.FS, group string) int64 {
	limit, ok := readNumber(root, path.Join(c.mount, group, c.limit), "")
	if !ok {
		return math.MaxInt64
	}
	used, _ := readNumber(root, path.Join(c.mount, group, "memory.stat"), c.used)
	return limit - used
}

// readNumber finds the number that follows prefix at the start of a line.
func readNumber(root fs.FS, name, prefix string) (int64, bool) {
	text, err := fs.ReadFile(root, name)
	if err != nil {
		return 0, false
	}
	for line := range strings.Lines(string(text)) {
		if rest, found := strings.CutPrefix(line, prefix); found {
			digits, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
			number, err := strconv.ParseInt(digits, 10, 64)
			return number, err == nil
		}
	}
	return 0, false
}
