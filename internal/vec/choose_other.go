//go:build !amd64 || purego

package vec

func available() []routines { return []routines{plain} }
