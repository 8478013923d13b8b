package paper

import "golang.org/x/sys/windows"

// cpuSeconds returns the CPU time that the process has used.
func cpuSeconds() float64 {
	var created, exited, kernel, user windows.Filetime
	// It fails only on bad arguments.
	_ = windows.GetProcessTimes(windows.CurrentProcess(), &created, &exited, &kernel, &user)
	ticks := func(t windows.Filetime) float64 { return float64(t.HighDateTime)*(1<<32) + float64(t.LowDateTime) }
	return (ticks(kernel) + ticks(user)) / 1e7
}
