// The clocks of a Xilinx 7-series top level.
//
// `fast` clocks the output cells, and `slow` clocks the sequencer. `ready` is high while both are
// good.
module ccdtc_xilinx_clocks #(
    parameter USE_MMCM           = 1,
    parameter PERIOD_PS          = 10000,
    parameter INPUT_DIVIDER      = 1,
    parameter MULTIPLIER_EIGHTHS = 72,
    parameter FAST_DIVIDER       = 9,
    parameter SLOW_DIVIDER       = 9
) (
    input  wire oscillator,
    input  wire rst,
    output wire fast,
    output wire slow,
    output wire ready
);
    wire locked;

    generate
        if (USE_MMCM) begin : multiplied
            wire feedback, fast_unbuffered, slow_unbuffered;
            MMCME2_BASE #(
                .CLKIN1_PERIOD(PERIOD_PS / 1000.0),
                .DIVCLK_DIVIDE(INPUT_DIVIDER),
                .CLKFBOUT_MULT_F(MULTIPLIER_EIGHTHS / 8.0),
                .CLKOUT1_DIVIDE(FAST_DIVIDER),
                .CLKOUT2_DIVIDE(SLOW_DIVIDER)
            ) mmcm (
                .CLKIN1(oscillator),
                .CLKFBIN(feedback),
                .CLKFBOUT(feedback),
                .CLKOUT1(fast_unbuffered),
                .CLKOUT2(slow_unbuffered),
                .LOCKED(locked),
                .RST(rst),
                .PWRDWN(1'b0)
            );
            BUFG fast_buffer (.I(fast_unbuffered), .O(fast));
            if (SLOW_DIVIDER != FAST_DIVIDER) begin : divided
                BUFG slow_buffer (.I(slow_unbuffered), .O(slow));
            end else begin : undivided
                assign slow = fast;
            end
        end else begin : direct
            BUFG fast_buffer (.I(oscillator), .O(fast));
            assign slow = fast;
            assign locked = 1'b1;
        end
    endgenerate

    assign ready = locked;
endmodule
