// One output, from the DDR register in an ECP5's I/O cell. It gives `first` while the clock is
// high, and with DDR it gives `second` while the clock is low. That register cannot be merged with
// another or moved into the fabric, so it is used without DDR too. `enable` needs no clock.
module ccdtc_ecp5_output #(
    parameter DDR = 0
) (
    input  wire clk,
    input  wire enable,
    input  wire first,
    input  wire second,
    output wire pad
);
    wire level;

    ODDRX1F register (.SCLK(clk), .D0(first), .D1(DDR ? second : first), .RST(1'b0), .Q(level));
    OBZ driver (.I(level), .T(~enable), .O(pad));
endmodule
