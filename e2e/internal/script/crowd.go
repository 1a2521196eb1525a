package script

import (
	"fmt"
	"strconv"
	"strings"
)

// maxCrowd is how many tags one parent has.
const maxCrowd = 4094

func init() { define(map[string]command{"crowd": {"SWITCH PARENT N", (*run).crowd}}) }

// crowd binds many ports for the price of one interface, as containers of a
// parent. Port crowdN has the tag N, and N at the end of 02:cc:00:00:00:00 and of 10.9.0.0.
func (r *run) crowd(args []string) error {
	count, err := strconv.Atoi(args[2])
	if err != nil || count < 1 || count > maxCrowd {
		return fmt.Errorf("%q is not a number from 1 to %d", args[2], maxCrowd)
	}
	var operations, ports []string
	for n := 1; n <= count; n++ {
		operations = append(operations, fmt.Sprintf(`{"op":"insert","table":"Logical_Switch_Port","uuid-name":"p%[1]d","row":{`+
			`"name":"crowd%[1]d","parent_name":%[2]q,"tag_request":%[1]d,"addresses":"02:cc:00:00:%02[3]x:%02[4]x 10.9.%[3]d.%[4]d"}}`,
			n, args[1], n>>8, n&255))
		ports = append(ports, fmt.Sprintf(`["named-uuid","p%d"]`, n))
	}
	join := fmt.Sprintf(`{"op":"mutate","table":"Logical_Switch","where":[["name","==",%q]],"mutations":[["ports","insert",["set",[%s]]]]}`,
		args[0], strings.Join(ports, ","))
	if err := r.transact(append(operations, join)); err != nil {
		return err
	}
	if _, err := r.awaitContainer(fmt.Sprint("crowd", count)); err != nil {
		return err
	}
	return r.bed.Sync()
}
