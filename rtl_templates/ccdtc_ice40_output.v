// One output, from the register in an iCE40's I/O cell. With DDR it gives `first` while the clock
// is high and `second` while it is low. That register has no reset, so `enable` bypasses it.
module ccdtc_ice40_output #(
    parameter DDR = 0
) (
    input  wire clk,
    input  wire enable,
    input  wire first,
    input  wire second,
    output wire pad
);
    // The cell takes its second bit on the falling edge, half a clock after its first.
    reg second_negedge;
    always @(negedge clk) second_negedge <= second;

    SB_IO #(
        .PIN_TYPE(DDR ? 6'b1000_01 : 6'b1001_01)
    ) io (
        .PACKAGE_PIN(pad),
        .OUTPUT_CLK(clk),
        .OUTPUT_ENABLE(enable),
        .D_OUT_0(first),
        .D_OUT_1(DDR ? second_negedge : 1'b0)
    );
endmodule
