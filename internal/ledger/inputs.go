package ledger

import (
	"encoding/json"
	"errors"
	"fmt"
)

// The units of a part whose inputs are streamed each have the digest of the inputs
// up to their own. It is stored as the first field of the unit's value.

type digestField struct {
	Digest *string `json:"digest"`
}

// PutWithDigest records a unit as done, along with the digest of its inputs.
func (p *Part[P, U]) PutWithDigest(i int, value U, digest string) error {
	object, err := json.Marshal(value)
	if err != nil {
		return err
	}
	var own digestField
	if object[0] != '{' || json.Unmarshal(object, &own) != nil || own.Digest != nil {
		return errors.New(`the value of a unit that has an input must be a struct, with no field "digest"`)
	}
	joined := fmt.Appendf(nil, `{"digest":%q`, digest)
	if string(object) != "{}" {
		joined = append(joined, ',')
	}
	return p.put(map[int]unit{i: {Done: true, Value: append(joined, object[1:]...)}})
}

// DigestOf returns the digest that a unit was put with, or "" if there is none.
func (p *Part[P, U]) DigestOf(i int) string {
	u, _ := p.unit(i)
	var field digestField
	if json.Unmarshal(u.Value, &field) != nil || field.Digest == nil {
		return ""
	}
	return *field.Digest
}
