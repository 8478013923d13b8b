package text

// Append is append for a list that grows with a file. It doubles a full list, where append adds a
// quarter to a long one and so allocates five times its size on the way to a reader's limit.
func Append[T any](list []T, item T) []T {
	if len(list) == cap(list) {
		list = append(make([]T, 0, max(2*len(list), 8)), list...)
	}
	return append(list, item)
}
