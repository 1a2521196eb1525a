package layout

// TableMirrorMarks has a flow for each direction of each mirrored port. No packet goes there.
const TableMirrorMarks = 120
