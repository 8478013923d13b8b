package text

import "fmt"

func ExampleID() {
	fmt.Println(ID("Sa\u0303o\u00a0Paulo") == "S\u00e3o Paulo")
	// Output: true
}
