// One output, from the DDR register in a 7-series I/O block. It gives `first` while the clock is
// high, and with DDR it gives `second` while the clock is low. That register cannot be merged with
// another or moved into the fabric, so it is used without DDR too. `enable` needs no clock.
module ccdtc_xilinx_output #(
    parameter DDR = 0
) (
    input  wire clk,
    input  wire enable,
    input  wire first,
    input  wire second,
    output wire pad
);
    wire level;

    ODDR #(
        .DDR_CLK_EDGE("SAME_EDGE")
    ) register (
        .C(clk),
        .CE(1'b1),
        .D1(first),
        .D2(DDR ? second : first),
        .R(1'b0),
        .S(1'b0),
        .Q(level)
    );

    OBUFT driver (.I(level), .T(~enable), .O(pad));
endmodule
