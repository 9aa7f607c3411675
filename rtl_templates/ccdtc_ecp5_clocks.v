// The clocks and the reset of an ECP5 top level.
//
// `fast` clocks the output cells, and `slow` clocks the sequencer. Reset or the loss of lock drops
// `started` and `running` at once, with no clock. Afterwards `started` rises first, and releases
// the serializer. `running` rises once the initial levels have passed the output cells, and then
// releases the sequencer and turns the outputs on.
module ccdtc_ecp5_clocks #(
    parameter USE_PLL       = 1,
    parameter INPUT_DIVIDER = 1,
    parameter MULTIPLIER    = 24,
    parameter FAST_DIVIDER  = 6,
    parameter SLOW_DIVIDER  = 6
) (
    input  wire oscillator,
    input  wire rst,
    output wire fast,
    output wire slow,
    output wire started,
    output wire running
);
    wire locked;

    generate
        if (USE_PLL) begin : multiplied
            // CLKOP is only the feedback, so its divider is the multiplier. A CPHASE of one less
            // than the divider is no phase shift. The attributes set the loop filter.
            wire feedback, divided;
            (* ICP_CURRENT = "12", LPF_RESISTOR = "8" *)
            (* MFG_ENABLE_FILTEROPAMP = "1", MFG_GMCREF_SEL = "2" *)
            EHXPLLL #(
                .FEEDBK_PATH("CLKOP"),
                .CLKI_DIV(INPUT_DIVIDER),
                .CLKFB_DIV(1),
                .CLKOP_ENABLE("ENABLED"),
                .CLKOP_DIV(MULTIPLIER),
                .CLKOP_CPHASE(MULTIPLIER - 1),
                .CLKOS_ENABLE("ENABLED"),
                .CLKOS_DIV(FAST_DIVIDER),
                .CLKOS_CPHASE(FAST_DIVIDER - 1),
                .CLKOS2_ENABLE("ENABLED"),
                .CLKOS2_DIV(SLOW_DIVIDER),
                .CLKOS2_CPHASE(SLOW_DIVIDER - 1)
            ) pll (
                .CLKI(oscillator),
                .CLKFB(feedback),
                .CLKOP(feedback),
                .CLKOS(fast),
                .CLKOS2(divided),
                .LOCK(locked),
                .RST(1'b0),
                .STDBY(1'b0),
                .PHASESEL0(1'b0),
                .PHASESEL1(1'b0),
                .PHASEDIR(1'b1),
                .PHASESTEP(1'b1),
                .PHASELOADREG(1'b1),
                .PLLWAKESYNC(1'b0),
                .ENCLKOP(1'b0),
                .ENCLKOS(1'b0),
                .ENCLKOS2(1'b0),
                .ENCLKOS3(1'b0)
            );
            assign slow = SLOW_DIVIDER != FAST_DIVIDER ? divided : fast;
        end else begin : direct
            assign fast = oscillator;
            assign slow = fast;
            assign locked = 1'b1;
        end
    endgenerate

    wire async_rst = rst | ~locked;
    reg [15:0] rst_release = 16'd0;
    assign started = rst_release[1];
    assign running = rst_release[15];

    always @(posedge slow or posedge async_rst)
        if (async_rst) rst_release <= 16'd0;
        else           rst_release <= {rst_release[14:0], 1'b1};
endmodule
