// The clocks of an ECP5 top level.
//
// `fast` clocks the output cells, and `slow` clocks the sequencer. `ready` is high while both are
// good.
module ccdtc_ecp5_clocks #(
    parameter USE_PLL       = 1,
    parameter INPUT_DIVIDER = 1,
    parameter MULTIPLIER    = 24,
    parameter FAST_DIVIDER  = 6,
    parameter SLOW_DIVIDER  = 6
) (
    input  wire oscillator,
    output wire fast,
    output wire slow,
    output wire ready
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

    assign ready = locked;
endmodule
