// Small models of the 7-series and ECP5 primitives that the top levels use. The clock generators
// measure their input, work out their outputs from their parameters, and stop if a limit is broken.
`timescale 1ns / 1fs

// `fast` and `slow` rise together. The bench decides when the lock is lost.
module model_pll #(parameter real D = 1, M = 1, FAST = 1, SLOW = 1, MIN_VCO = 0, MAX_VCO = 0) (
    input in, output reg fast, slow, locked
);
    real start, vco_period;
    initial begin
        {fast, slow, locked} = 0;
        @(posedge in) start = $realtime;
        @(posedge in) vco_period = ($realtime - start) * D / M;
        if (1000 / vco_period < MIN_VCO || 1000 / vco_period > MAX_VCO) $fatal(1, "the VCO");
        if (vco_period * M > 100.001) $fatal(1, "the phase detector");
        fork
            forever begin fast = ~fast; #(vco_period * FAST / 2); end
            forever begin slow = ~slow; #(vco_period * SLOW / 2); end
            forever begin locked = bench.may_lock; @(bench.may_lock); end
        join
    end
endmodule

// Both bits are taken on the rising edge, and come out LATENCY clocks later.
module model_ddr #(parameter LATENCY = 0) (input clk, first, second, output reg q);
    reg [LATENCY:0] firsts, seconds;
    always @(posedge clk) begin
        firsts = {firsts, first};
        seconds = {seconds, second};
        q <= firsts[LATENCY];
    end
    always @(negedge clk) q <= seconds[LATENCY];
endmodule

module MMCME2_BASE #(
    parameter real CLKIN1_PERIOD = 0, CLKFBOUT_MULT_F = 5,
    parameter integer DIVCLK_DIVIDE = 1, CLKOUT1_DIVIDE = 1, CLKOUT2_DIVIDE = 1
) (input CLKIN1, CLKFBIN, RST, PWRDWN, output CLKFBOUT, CLKOUT1, CLKOUT2, LOCKED);
    wire locked;
    model_pll #(DIVCLK_DIVIDE, CLKFBOUT_MULT_F, CLKOUT1_DIVIDE, CLKOUT2_DIVIDE, 600, 1200)
        pll(CLKIN1, CLKOUT1, CLKOUT2, locked);
    assign LOCKED = locked & ~RST & ~PWRDWN;
endmodule

module ODDR #(parameter DDR_CLK_EDGE = "OPPOSITE_EDGE") (input C, CE, D1, D2, R, S, output Q);
    initial if (DDR_CLK_EDGE != "SAME_EDGE") $fatal(1, "only SAME_EDGE is modelled");
    model_ddr ddr(C & CE & ~R & ~S, D1, D2, Q);
endmodule

module BUFG(input I, output O); assign O = I; endmodule
module OBUFT(input I, T, output O); assign O = T ? 1'bz : I; endmodule

module EHXPLLL #(
    parameter FEEDBK_PATH = "", CLKI_DIV = 1, CLKFB_DIV = 1,
    CLKOP_ENABLE = "", CLKOP_DIV = 8, CLKOP_CPHASE = 0,
    CLKOS_ENABLE = "", CLKOS_DIV = 8, CLKOS_CPHASE = 0,
    CLKOS2_ENABLE = "", CLKOS2_DIV = 8, CLKOS2_CPHASE = 0
) (
    input CLKI, CLKFB, RST, STDBY, PHASESEL0, PHASESEL1, PHASEDIR, PHASESTEP, PHASELOADREG,
    input PLLWAKESYNC, ENCLKOP, ENCLKOS, ENCLKOS2, ENCLKOS3, output CLKOP, CLKOS, CLKOS2, LOCK
);
    initial if (FEEDBK_PATH != "CLKOP") $fatal(1, "only feedback from CLKOP is modelled");
    model_pll #(CLKI_DIV, CLKFB_DIV * CLKOP_DIV, CLKOS_DIV, CLKOS2_DIV, 400, 800)
        pll(CLKI, CLKOS, CLKOS2, LOCK);
endmodule

module ODDRX1F(input SCLK, D0, D1, RST, output Q);
    model_ddr #(3) ddr(SCLK & ~RST, D0, D1, Q);
endmodule

module OBZ(input I, T, output O); assign O = T ? 1'bz : I; endmodule
