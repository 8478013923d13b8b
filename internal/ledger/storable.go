package ledger

import (
	"encoding"
	"encoding/json"
	"fmt"
	"reflect"
)

// CheckStorable reports a part of T that JSON would drop or change without a word,
// so that a resumed job would have other values. A field that is tagged `json:"-"` is meant to be dropped.
func CheckStorable[T any]() error {
	t := reflect.TypeFor[T]()
	if fault := unstorable(t, map[reflect.Type]bool{}); fault != "" {
		return fmt.Errorf("a job cannot store %v as JSON: %s", t, fault)
	}
	return nil
}

// unstorable returns what is wrong with a type, or "".
func unstorable(t reflect.Type, seen map[reflect.Type]bool) string {
	if seen[t] || decodesItself(t) {
		return ""
	}
	seen[t] = true
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map:
		return unstorable(t.Elem(), seen)
	case reflect.Interface, reflect.Func, reflect.Chan, reflect.Complex64, reflect.Complex128:
		return fmt.Sprintf("a value of type %v would not come back", t)
	case reflect.Struct:
		for field := range t.Fields() {
			if field.Tag.Get("json") == "-" || field.Name == "_" {
				continue
			}
			promoted := field.Anonymous && field.Type.Kind() == reflect.Struct
			if !field.IsExported() && !promoted {
				return fmt.Sprintf("the field %s is not exported", field.Name)
			}
			if fault := unstorable(field.Type, seen); fault != "" {
				return fault
			}
		}
	}
	return ""
}

func decodesItself(t reflect.Type) bool {
	pointer := reflect.PointerTo(t)
	return pointer.Implements(reflect.TypeFor[json.Unmarshaler]()) ||
		pointer.Implements(reflect.TypeFor[encoding.TextUnmarshaler]())
}
