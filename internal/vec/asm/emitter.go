package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An isa is an instruction set.
type isa struct {
	name  string
	lanes int // float64 values in a register
}

var (
	avx512 = isa{"AVX512", 8}
	avx2   = isa{"AVX2", 4}
)

func (set isa) vector() reg.VecVirtual {
	if set == avx512 {
		return build.ZMM()
	}
	return build.YMM()
}

// A value is several registers that are worked on in lockstep, which hides the latency
// of instructions that wait for each other. A value of one register stands for that register
// in every position. A condition is a value of masks.
type value []reg.Register

func (v value) at(i int) reg.Register { return v[i%len(v)] }

// An emitter writes instructions on values.
type emitter struct {
	isa
	width int          // registers in a value
	index reg.Register // the position of the loop, in elements
	tail  reg.Register // the lanes in use, or nil when all are
	short reg.Register // minus the number of lanes in an AVX2 tail
}

func (e emitter) fresh() value {
	v := make(value, e.width)
	for i := range v {
		v[i] = e.vector()
	}
	return v
}

var constants = map[uint64]operand.Mem{}

// bits returns a value with the same bit pattern in every lane.
func (e emitter) bits(pattern uint64) value {
	if _, ok := constants[pattern]; !ok {
		constants[pattern] = build.GLOBL(fmt.Sprintf("c%016x", pattern), attr.RODATA|attr.NOPTR)
		build.DATA(0, operand.U64(pattern))
	}
	return e.broadcast(constants[pattern])
}

func (e emitter) constant(c float64) value { return e.bits(math.Float64bits(c)) }

func (e emitter) broadcast(source operand.Op) value {
	r := e.vector()
	build.VBROADCASTSD(source, r)
	return value{r}
}

// assign overwrites the leading registers of dst.
func (e emitter) assign(dst, src value) {
	for i := range e.width {
		build.VMOVAPD(src.at(i), dst[i])
	}
}

func (e emitter) copy(a value) value {
	v := e.fresh()
	e.assign(v, a)
	return v
}

type instruction func(...operand.Op)

func (e emitter) unary(op instruction, a value) value {
	v := e.fresh()
	for i, r := range v {
		op(a.at(i), r)
	}
	return v
}

func (e emitter) binary(op instruction, a, b value) value {
	v := e.fresh()
	for i, r := range v {
		op(b.at(i), a.at(i), r)
	}
	return v
}

func (e emitter) shift(op instruction, a value, count uint8) value {
	v := e.fresh()
	for i, r := range v {
		op(operand.U8(count), a.at(i), r)
	}
	return v
}

func (e emitter) add(a, b value) value    { return e.binary(build.VADDPD, a, b) }
func (e emitter) sub(a, b value) value    { return e.binary(build.VSUBPD, a, b) }
func (e emitter) mul(a, b value) value    { return e.binary(build.VMULPD, a, b) }
func (e emitter) div(a, b value) value    { return e.binary(build.VDIVPD, a, b) }
func (e emitter) and(a, b value) value    { return e.binary(build.VANDPD, a, b) }
func (e emitter) or(a, b value) value     { return e.binary(build.VORPD, a, b) }
func (e emitter) xor(a, b value) value    { return e.binary(build.VXORPD, a, b) }
func (e emitter) addInt(a, b value) value { return e.binary(build.VPADDQ, a, b) }
func (e emitter) sqrt(a value) value      { return e.unary(build.VSQRTPD, a) }

// max and min return b where either operand is NaN.
func (e emitter) max(a, b value) value { return e.binary(build.VMAXPD, a, b) }
func (e emitter) min(a, b value) value { return e.binary(build.VMINPD, a, b) }

func (e emitter) left(a value, count uint8) value  { return e.shift(build.VPSLLQ, a, count) }
func (e emitter) right(a value, count uint8) value { return e.shift(build.VPSRLQ, a, count) }

func (e emitter) rotate(a value, count uint8) value {
	if e.isa == avx512 {
		return e.shift(build.VPROLQ, a, count)
	}
	return e.or(e.left(a, count), e.right(a, 64-count))
}

func (e emitter) sign(a value) value { return e.and(a, e.bits(1<<63)) }
func (e emitter) abs(a value) value  { return e.and(a, e.bits(1<<63-1)) }

// fma returns a·b + c, rounded once.
func (e emitter) fma(a, b, c value) value {
	v := e.copy(a)
	e.fmaInPlace(v, b, c)
	return v
}

func (e emitter) fmaInPlace(a, b, c value) {
	for i := range e.width {
		build.VFMADD213PD(c.at(i), b.at(i), a[i])
	}
}

// polynomial evaluates Σ coefficients[k]·x^k by Horner's rule.
func (e emitter) polynomial(x value, coefficients []float64) value {
	last := len(coefficients) - 1
	p := e.copy(e.constant(coefficients[last]))
	for k := last - 1; k >= 0; k-- {
		e.fmaInPlace(p, x, e.constant(coefficients[k]))
	}
	return p
}

// Predicates of VCMPPD. All but unordered are false for NaN.
const (
	equal     = 0x00
	unordered = 0x03
	less      = 0x11
	atMost    = 0x12
)

func (e emitter) conditions() value {
	if e.isa == avx2 {
		return e.fresh()
	}
	v := make(value, e.width)
	for i := range v {
		v[i] = build.K()
	}
	return v
}

func (e emitter) compare(a value, predicate uint8, b value) value {
	v := e.conditions()
	for i, r := range v {
		build.VCMPPD(operand.U8(predicate), b.at(i), a.at(i), r)
	}
	return v
}

// topBit is the condition that the highest bit of a lane is set.
func (e emitter) topBit(a value) value {
	if e.isa == avx2 {
		return a
	}
	v := e.conditions()
	for i, r := range v {
		build.VPMOVQ2M(a.at(i), r)
	}
	return v
}

func (e emitter) choose(condition, yes, no value) value {
	v := e.fresh()
	for i, r := range v {
		if e.isa == avx512 {
			build.VMOVAPD(no.at(i), r)
			build.VMOVAPD(yes.at(i), condition.at(i), r)
		} else {
			build.VBLENDVPD(condition.at(i), yes.at(i), no.at(i), r)
		}
	}
	return v
}

// increment adds one to count where the condition holds. It spoils the condition.
func (e emitter) increment(count, condition, one value) {
	for i, where := range condition {
		if e.isa == avx512 {
			build.VADDPD(one[0], count[i], where, count[i])
		} else {
			build.VANDPD(one[0], where, where)
			build.VADDPD(where, count[i], count[i])
		}
	}
}
