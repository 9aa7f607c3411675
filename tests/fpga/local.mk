FPGA_TESTS = \
	tests/fpga/board_test.py \
	tests/fpga/cameras_test.py \
	tests/fpga/ice40_clocks_test.py \
	tests/fpga/ice40_pins_test.py \
	tests/fpga/netlist_test.py \
	tests/fpga/pinout_test.py \
	tests/fpga/project_test.py \
	tests/fpga/skew_test.py \
	tests/fpga/vendors_test.py

TESTS += $(FPGA_TESTS)
EXTRA_DIST += $(FPGA_TESTS) tests/fpga/boards.py tests/fpga/primitives.v
