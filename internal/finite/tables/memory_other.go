//go:build !linux

package tables

func adviseHugePages([]float64) {}
