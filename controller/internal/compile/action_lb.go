package compile

import "ovngo/internal/lang"

func init() {
	define(map[lang.Op]encodeFunc{
		lang.OpCTLB:     on((*encoder).ctApplyNAT),
		lang.OpCTLBMark: on((*encoder).ctApplyNAT),
	})
}
