// Times the states. A linear-feedback shift register has no carry, so it is as fast at any width.
// It goes through 2^WIDTH - 1 values, starting from 0 in the clock after `restart`.
module ccdtc_timer #(
    parameter WIDTH = 4,
    parameter [WIDTH-1:0] TAPS = 4'hc
) (
    input  wire             clk,
    input  wire             rst,
    input  wire             restart,
    output reg  [WIDTH-1:0] value
);
    always @(posedge clk or posedge rst)
        if (rst) value <= {WIDTH{1'b0}};
        else     value <= {value[WIDTH-2:0], ~^(value & TAPS)} & {WIDTH{~restart}};
endmodule
