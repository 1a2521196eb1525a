package openflow

import "fmt"

// An Error is a switch's refusal of a request.
type Error struct{ code errorCode }

// An errorCode is a standard type and code (OpenFlow 1.5.1, 7.5.4), or errExperimenter, a vendor and its code.
type errorCode struct {
	kind, code uint16
	vendor     uint32
}

const (
	errHello        = 0
	errRequest      = 1
	errAction       = 2
	errInstruction  = 3
	errMatch        = 4
	errFlowMod      = 5
	errGroupMod     = 6
	errConfig       = 10
	errMeterMod     = 12
	errProperty     = 14
	errBundle       = 17
	errExperimenter = 0xffff
)

func standardError(kind, code uint16) errorCode { return errorCode{kind, code, 0} }
func niciraError(code uint16) errorCode         { return errorCode{errExperimenter, code, niciraVendor} }

var errTableFull = Error{standardError(errFlowMod, 1)}

func decodeError(body []byte) Error {
	r := reader{rest: body}
	c := errorCode{kind: r.u16(), code: r.u16()}
	if c.kind == errExperimenter {
		c.vendor = r.u32()
	}
	return Error{c}
}

// Name returns the name by which Open vSwitch logs the error, such as OFPBMC_BAD_PREREQ, or else its numbers.
func (e Error) Name() string {
	if known, ok := errorTexts[e.code]; ok {
		return known.name
	}
	if e.code.kind == errExperimenter {
		return fmt.Sprintf("vendor %#x, code %d", e.code.vendor, e.code.code)
	}
	return fmt.Sprintf("type %d, code %d", e.code.kind, e.code.code)
}

// Error returns the cause in words, and the name.
func (e Error) Error() string {
	text := "the log of ovs-vswitchd has the cause"
	if known, ok := errorTexts[e.code]; ok {
		text = known.text
	}
	return fmt.Sprintf("refused by the switch: %s (%s)", text, e.Name())
}

// errorTexts holds the errors that the requests of this package can draw.
var errorTexts = map[errorCode]struct{ name, text string }{
	standardError(errHello, 0): {"OFPHFC_INCOMPATIBLE", "no OpenFlow version in common"},
	standardError(errHello, 1): {"OFPHFC_EPERM", "the connection is not permitted"},

	standardError(errRequest, 0):  {"OFPBRC_BAD_VERSION", "wrong OpenFlow version"},
	standardError(errRequest, 1):  {"OFPBRC_BAD_TYPE", "unknown type of message"},
	standardError(errRequest, 2):  {"OFPBRC_BAD_STAT", "unknown kind of dump"},
	standardError(errRequest, 3):  {"OFPBRC_BAD_VENDOR", "unknown vendor"},
	standardError(errRequest, 4):  {"OFPBRC_BAD_SUBTYPE", "unknown extension message"},
	standardError(errRequest, 5):  {"OFPBRC_EPERM", "the request is not permitted"},
	standardError(errRequest, 6):  {"OFPBRC_BAD_LEN", "the message has a wrong length"},
	standardError(errRequest, 9):  {"OFPBRC_BAD_TABLE_ID", "no such table"},
	standardError(errRequest, 11): {"OFPBRC_BAD_PORT", "the port is not valid"},
	standardError(errRequest, 12): {"OFPBRC_BAD_PACKET", "the packet is not valid"},
	standardError(errRequest, 17): {"OFPBRC_PIPELINE_FIELDS_ONLY", "only pipeline fields are allowed"},

	standardError(errAction, 0):  {"OFPBAC_BAD_TYPE", "unknown action"},
	standardError(errAction, 1):  {"OFPBAC_BAD_LEN", "an action has a wrong length"},
	standardError(errAction, 2):  {"OFPBAC_BAD_VENDOR", "an action has an unknown vendor"},
	standardError(errAction, 3):  {"OFPBAC_BAD_VENDOR_TYPE", "unknown extension action"},
	standardError(errAction, 4):  {"OFPBAC_BAD_OUT_PORT", "the output port is not valid"},
	standardError(errAction, 5):  {"OFPBAC_BAD_ARGUMENT", "an action has a bad argument, or stands where it may not"},
	standardError(errAction, 6):  {"OFPBAC_EPERM", "an action is not permitted"},
	standardError(errAction, 7):  {"OFPBAC_TOO_MANY", "too many actions"},
	standardError(errAction, 8):  {"OFPBAC_BAD_QUEUE", "the queue is not valid"},
	standardError(errAction, 9):  {"OFPBAC_BAD_OUT_GROUP", "an action names a group that does not exist"},
	standardError(errAction, 10): {"OFPBAC_MATCH_INCONSISTENT", "an action needs a header that the match does not ensure"},
	standardError(errAction, 11): {"OFPBAC_UNSUPPORTED_ORDER", "the actions cannot run in this order"},
	standardError(errAction, 12): {"OFPBAC_BAD_TAG", "unsupported tag"},
	standardError(errAction, 13): {"OFPBAC_BAD_SET_TYPE", "a field cannot be set"},
	standardError(errAction, 14): {"OFPBAC_BAD_SET_LEN", "a field is set with a wrong length"},
	standardError(errAction, 15): {"OFPBAC_BAD_SET_ARGUMENT", "a field cannot be set to this value, or not here"},
	standardError(errAction, 16): {"OFPBAC_BAD_SET_MASK", "a field cannot be set under this mask"},

	standardError(errInstruction, 0): {"OFPBIC_UNKNOWN_INST", "unknown instruction"},
	standardError(errInstruction, 1): {"OFPBIC_UNSUP_INST", "unsupported instruction"},
	standardError(errInstruction, 2): {"OFPBIC_BAD_TABLE_ID", "an instruction names a bad table"},
	standardError(errInstruction, 7): {"OFPBIC_BAD_LEN", "an instruction has a wrong length"},

	standardError(errMatch, 0):  {"OFPBMC_BAD_TYPE", "unknown type of match"},
	standardError(errMatch, 1):  {"OFPBMC_BAD_LEN", "the match has a wrong length"},
	standardError(errMatch, 5):  {"OFPBMC_BAD_WILDCARDS", "a value has bits outside its mask"},
	standardError(errMatch, 6):  {"OFPBMC_BAD_FIELD", "a field is unknown or not allowed here"},
	standardError(errMatch, 7):  {"OFPBMC_BAD_VALUE", "a field cannot have this value"},
	standardError(errMatch, 8):  {"OFPBMC_BAD_MASK", "a field cannot have this mask"},
	standardError(errMatch, 9):  {"OFPBMC_BAD_PREREQ", "the match lacks the prerequisite of a field"},
	standardError(errMatch, 10): {"OFPBMC_DUP_FIELD", "a field is matched twice"},

	standardError(errFlowMod, 0): {"OFPFMFC_UNKNOWN", "the flow failed for no stated reason"},
	standardError(errFlowMod, 1): {"OFPFMFC_TABLE_FULL", "the table is full"},
	standardError(errFlowMod, 2): {"OFPFMFC_BAD_TABLE_ID", "no such table"},
	standardError(errFlowMod, 3): {"OFPFMFC_OVERLAP", "the flow overlaps another"},
	standardError(errFlowMod, 4): {"OFPFMFC_EPERM", "the table is read-only"},

	standardError(errGroupMod, 0):  {"OFPGMFC_GROUP_EXISTS", "the group exists"},
	standardError(errGroupMod, 1):  {"OFPGMFC_INVALID_GROUP", "the group is not valid"},
	standardError(errGroupMod, 2):  {"OFPGMFC_WEIGHT_UNSUPPORTED", "weights are not supported"},
	standardError(errGroupMod, 3):  {"OFPGMFC_OUT_OF_GROUPS", "the group table is full"},
	standardError(errGroupMod, 4):  {"OFPGMFC_OUT_OF_BUCKETS", "too many buckets"},
	standardError(errGroupMod, 5):  {"OFPGMFC_CHAINING_UNSUPPORTED", "a group cannot run another"},
	standardError(errGroupMod, 7):  {"OFPGMFC_LOOP", "the groups form a loop"},
	standardError(errGroupMod, 8):  {"OFPGMFC_UNKNOWN_GROUP", "no such group"},
	standardError(errGroupMod, 9):  {"OFPGMFC_CHAINED_GROUP", "another group runs this one"},
	standardError(errGroupMod, 10): {"OFPGMFC_BAD_TYPE", "unknown type of group"},
	standardError(errGroupMod, 11): {"OFPGMFC_BAD_COMMAND", "unknown group command"},
	standardError(errGroupMod, 12): {"OFPGMFC_BAD_BUCKET", "a bucket is not valid"},

	standardError(errConfig, 0): {"OFPSCFC_BAD_FLAGS", "unsupported switch flags"},

	standardError(errMeterMod, 0):  {"OFPMMFC_UNKNOWN", "the meter failed for no stated reason"},
	standardError(errMeterMod, 1):  {"OFPMMFC_METER_EXISTS", "the meter exists"},
	standardError(errMeterMod, 2):  {"OFPMMFC_INVALID_METER", "the meter does not exist, or the datapath cannot have it"},
	standardError(errMeterMod, 3):  {"OFPMMFC_UNKNOWN_METER", "no such meter"},
	standardError(errMeterMod, 5):  {"OFPMMFC_BAD_FLAGS", "unsupported meter flags"},
	standardError(errMeterMod, 6):  {"OFPMMFC_BAD_RATE", "unsupported rate"},
	standardError(errMeterMod, 7):  {"OFPMMFC_BAD_BURST", "unsupported burst size"},
	standardError(errMeterMod, 8):  {"OFPMMFC_BAD_BAND", "unsupported band"},
	standardError(errMeterMod, 9):  {"OFPMMFC_BAD_BAND_VALUE", "unsupported value in a band"},
	standardError(errMeterMod, 10): {"OFPMMFC_OUT_OF_METERS", "the meter table is full"},
	standardError(errMeterMod, 11): {"OFPMMFC_OUT_OF_BANDS", "too many bands"},

	standardError(errProperty, 0): {"OFPBPC_BAD_TYPE", "unknown property"},
	standardError(errProperty, 1): {"OFPBPC_BAD_LEN", "a property has a wrong length"},
	standardError(errProperty, 2): {"OFPBPC_BAD_VALUE", "a property has a bad value"},

	standardError(errBundle, 0):  {"OFPBFC_UNKNOWN", "the bundle failed for no stated reason"},
	standardError(errBundle, 2):  {"OFPBFC_BAD_ID", "no such bundle"},
	standardError(errBundle, 3):  {"OFPBFC_BUNDLE_EXIST", "the bundle exists"},
	standardError(errBundle, 4):  {"OFPBFC_BUNDLE_CLOSED", "the bundle is closed"},
	standardError(errBundle, 7):  {"OFPBFC_BAD_FLAGS", "unsupported bundle flags"},
	standardError(errBundle, 8):  {"OFPBFC_MSG_BAD_LEN", "a bundled message has a wrong length"},
	standardError(errBundle, 10): {"OFPBFC_MSG_UNSUP", "the message cannot be bundled"},
	standardError(errBundle, 12): {"OFPBFC_MSG_TOO_MANY", "the bundle is too large"},
	standardError(errBundle, 13): {"OFPBFC_MSG_FAILED", "a message of the bundle failed"},
	standardError(errBundle, 14): {"OFPBFC_TIMEOUT", "the bundle was idle for too long"},

	niciraError(15): {"NXBAC_BAD_CONJUNCTION", "a conjunction stands beside other actions"},
	niciraError(17): {"NXTTMFC_BAD_OPT_LEN", "the option has a bad length"},
	niciraError(18): {"NXTTMFC_BAD_FIELD_IDX", "the index is out of range"},
	niciraError(19): {"NXTTMFC_TABLE_FULL", "the TLV table is full"},
	niciraError(20): {"NXTTMFC_ALREADY_MAPPED", "the index maps another option, which flows still use"},
	niciraError(21): {"NXTTMFC_DUP_ENTRY", "the option is mapped to another index, which flows still use"},
	niciraError(34): {"NXR_NOT_SUPPORTED", "the datapath cannot resume packets"},
	niciraError(35): {"NXR_STALE", "the paused packet is from an earlier configuration"},
	niciraError(37): {"NXFMFC_INVALID_TLV_FIELD", "a tun_metadata field has no TLV mapping"},
	niciraError(38): {"NXTTMFC_INVALID_TLV_DEL", "flows still use the mapping"},
	niciraError(42): {"NXBAC_CT_DATAPATH_SUPPORT", "the datapath lacks this feature of connection tracking"},
	niciraError(43): {"NXBMC_CT_DATAPATH_SUPPORT", "the datapath cannot match this connection tracking state"},
}
