// The clocks of an iCE40 top level.
//
// `fast` clocks the output cells, and `slow` clocks the sequencer. `slow` is `fast` divided by
// 2 ** HALVINGS. `ready` is high while both are good.
//
// With INTERNAL, the FPGA's own oscillator takes the place of `oscillator`, and `ready` waits
// 2 ** SETTLING_BITS more periods of `slow` after power-up, until that oscillator is steady.
// PLL_PAD is for an oscillator on the PLL's own pin.
module ccdtc_ice40_clocks #(
    parameter       INTERNAL      = 0,
    parameter       CLKHF_DIV     = "0b00",
    parameter       SETTLING_BITS = 13,
    parameter       USE_PLL       = 1,
    parameter       PLL_PAD       = 0,
    parameter [3:0] DIVR          = 4'd0,
    parameter [6:0] DIVF          = 7'd63,
    parameter [2:0] DIVQ          = 3'd3,
    parameter [2:0] FILTER_RANGE  = 3'd1,
    parameter       HALVINGS      = 0
) (
    input  wire oscillator,
    output wire fast,
    output wire slow,
    output wire ready
);
    wire source, locked, steady;

    generate
        if (INTERNAL) begin : on_chip
            SB_HFOSC #(
                .CLKHF_DIV(CLKHF_DIV)
            ) hfosc (
                .CLKHFPU(1'b1),
                .CLKHFEN(1'b1),
                .CLKHF(source)
            );

            reg [SETTLING_BITS:0] periods = {SETTLING_BITS + 1{1'b0}};
            assign steady = periods[SETTLING_BITS];
            always @(posedge slow or negedge locked)
                if (!locked)      periods <= {SETTLING_BITS + 1{1'b0}};
                else if (!steady) periods <= periods + 1'b1;
        end else begin : off_chip
            assign source = oscillator;
            assign steady = 1'b1;
        end

        if (USE_PLL && PLL_PAD) begin : multiplied_at_pad
            SB_PLL40_PAD #(
                .FEEDBACK_PATH("SIMPLE"),
                .DIVR(DIVR),
                .DIVF(DIVF),
                .DIVQ(DIVQ),
                .FILTER_RANGE(FILTER_RANGE)
            ) pll (
                .PACKAGEPIN(source),
                .PLLOUTGLOBAL(fast),
                .LOCK(locked),
                .RESETB(1'b1),
                .BYPASS(1'b0)
            );
        end else if (USE_PLL) begin : multiplied
            SB_PLL40_CORE #(
                .FEEDBACK_PATH("SIMPLE"),
                .DIVR(DIVR),
                .DIVF(DIVF),
                .DIVQ(DIVQ),
                .FILTER_RANGE(FILTER_RANGE)
            ) pll (
                .REFERENCECLK(source),
                .PLLOUTGLOBAL(fast),
                .LOCK(locked),
                .RESETB(1'b1),
                .BYPASS(1'b0)
            );
        end else begin : direct
            assign fast = source;
            assign locked = 1'b1;
        end

        if (HALVINGS > 0) begin : divided
            reg [HALVINGS-1:0] count = {HALVINGS{1'b0}};
            always @(posedge fast) count <= count + 1'b1;
            SB_GB buffer (
                .USER_SIGNAL_TO_GLOBAL_BUFFER(count[HALVINGS-1]),
                .GLOBAL_BUFFER_OUTPUT(slow)
            );
        end else begin : undivided
            assign slow = fast;
        end
    endgenerate

    assign ready = locked & steady;
endmodule
