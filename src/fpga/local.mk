libccdtc_a_SOURCES += \
	src/fpga/clock_error.c src/fpga/clock_error.h \
	src/fpga/constraints.c src/fpga/constraints.h \
	src/fpga/ecp5.c src/fpga/ecp5.h \
	src/fpga/families.c src/fpga/families.h \
	src/fpga/family.h \
	src/fpga/flow.c src/fpga/flow.h \
	src/fpga/ice40.c src/fpga/ice40.h \
	src/fpga/ice40_advice.c src/fpga/ice40_advice.h \
	src/fpga/ice40_clocks.c src/fpga/ice40_clocks.h \
	src/fpga/ice40_parts.c src/fpga/ice40_parts.h \
	src/fpga/ice40_pins.c src/fpga/ice40_pins.h \
	src/fpga/ice40_pll.c src/fpga/ice40_pll.h \
	src/fpga/ice40_top.c src/fpga/ice40_top.h \
	src/fpga/plan.c src/fpga/plan.h \
	src/fpga/pll.c src/fpga/pll.h \
	src/fpga/pulse_widths.c src/fpga/pulse_widths.h \
	src/fpga/skew.c src/fpga/skew.h \
	src/fpga/target.c src/fpga/target.h \
	src/fpga/timing.c src/fpga/timing.h \
	src/fpga/top.c src/fpga/top.h \
	src/fpga/vendor.c src/fpga/vendor.h \
	src/fpga/xilinx.c src/fpga/xilinx.h

EMBEDDED += \
	rtl_templates/ccdtc_ecp5_clocks.v \
	rtl_templates/ccdtc_ecp5_output.v \
	rtl_templates/ccdtc_ice40_clocks.v \
	rtl_templates/ccdtc_ice40_output.v \
	rtl_templates/ccdtc_reset.v \
	rtl_templates/ccdtc_serializer.v \
	rtl_templates/ccdtc_xilinx_clocks.v \
	rtl_templates/ccdtc_xilinx_output.v
