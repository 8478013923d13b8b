package graphfile

import "io"

// readGAL reads a GAL file. Its header is the number of nodes, alone or as GeoDa's "0 nodes layer key".
// Each record is a line with an id and a count, then a line of neighbours, which an island may leave out.
func readGAL(name string, file io.Reader) (*Graph, error) {
	r, err := newRecordReader(name, file)
	if err != nil {
		return nil, err
	}
	if err := r.readGeoDaHeader("GAL"); err != nil {
		return nil, err
	}
	if err := r.readRecords(r.readGALRecord); err != nil {
		return nil, err
	}
	if r.nextRow() {
		return nil, r.surplus()
	}
	return r.finish()
}

func (r *recordReader) readGALRecord() error {
	if !r.nextRow() {
		return r.cutOff()
	}
	if len(r.row) != 2 {
		return r.errorf("%s is not an id and a neighbour count; "+
			"start each GAL record with such a line, and check the count of the record above", r.quote())
	}
	node := r.node(r.row[0])
	if err := r.startRecord(node); err != nil {
		return err
	}
	degree, err := r.degree(node, r.row[1])
	if err != nil || degree == 0 {
		return err
	}
	if !r.nextRow() {
		return r.cutOff()
	}
	if len(r.row) != degree {
		return r.wrongDegree(node, degree, len(r.row))
	}
	for _, id := range r.row {
		if err := r.addNeighbour(node, r.node(id)); err != nil {
			return err
		}
	}
	return nil
}

// readGeoDaHeader reads the number of nodes, and the name of their column of ids if there is one.
func (r *recordReader) readGeoDaHeader(format string) error {
	if len(r.row) > 1 && r.row[0] != "0" && !isGeoDaHeader(r.row) {
		return r.errorf(`%s is not a %s header; give the number of nodes, alone or as "0 nodes layer key"`,
			r.quote(), format)
	}
	if len(r.row) >= 4 {
		r.Key = r.row[len(r.row)-1]
	}
	return r.setNodes(r.row[min(1, len(r.row)-1)])
}
