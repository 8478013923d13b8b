package spring

//smc:model
type Spring struct{}

func (*Spring) pull(x float64) float64 {
	d := x - 3
	return -d * d / 2
}
