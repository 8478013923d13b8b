package tables

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// adviseHugePages makes a large table quicker to fill, and to read at random. It is only a hint.
func adviseHugePages(log []float64) {
	_ = unix.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&log[0])), 8*len(log)), unix.MADV_HUGEPAGE)
}
