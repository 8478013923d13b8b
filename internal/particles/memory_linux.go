package particles

import (
	"math"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"
)

// MachineBytes returns the machine's memory and swap, or +Inf if they are unknown.
var MachineBytes = sync.OnceValue(func() float64 {
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) != nil || info.Totalram == 0 {
		return math.Inf(1)
	}
	return (float64(info.Totalram) + float64(info.Totalswap)) * float64(info.Unit)
})

// allocate returns a zeroed slice, and a function to call when it is no longer used.
//
// A large one comes straight from the system. Then the part that is never
// touched costs nothing, the rest can have huge pages, and all of it is given
// back at once, not at some later collection.
func allocate[T float64 | int32](n int) (buffer []T, free func()) {
	if size := n * int(unsafe.Sizeof(T(0))); size >= 8<<20 {
		mapped, err := unix.Mmap(-1, 0, size, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_ANON|unix.MAP_PRIVATE)
		if err == nil {
			_ = unix.Madvise(mapped, unix.MADV_HUGEPAGE) // only a hint
			return unsafe.Slice((*T)(unsafe.Pointer(&mapped[0])), n), func() { _ = unix.Munmap(mapped) }
		}
	}
	return make([]T, n), func() {}
}
