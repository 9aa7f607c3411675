// The clocks and the reset of an iCE40 top level.
//
// `fast` clocks the output cells, and `slow` clocks the sequencer. `slow` is `fast` divided by
// 2 ** HALVINGS. Reset or the loss of lock drops `started` and `running` at once, with no clock.
// Afterwards `started` rises first, and releases the serializer. `running` rises once the initial
// levels have reached the output cells, and then releases the sequencer and turns the outputs on.
module ccdtc_ice40_clocks #(
    parameter       USE_PLL      = 1,
    parameter [3:0] DIVR         = 4'd0,
    parameter [6:0] DIVF         = 7'd63,
    parameter [2:0] DIVQ         = 3'd3,
    parameter [2:0] FILTER_RANGE = 3'd1,
    parameter       HALVINGS     = 0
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
            SB_PLL40_CORE #(
                .FEEDBACK_PATH("SIMPLE"),
                .DIVR(DIVR),
                .DIVF(DIVF),
                .DIVQ(DIVQ),
                .FILTER_RANGE(FILTER_RANGE)
            ) pll (
                .REFERENCECLK(oscillator),
                .PLLOUTGLOBAL(fast),
                .LOCK(locked),
                .RESETB(1'b1),
                .BYPASS(1'b0)
            );
        end else begin : direct
            assign fast = oscillator;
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

    wire async_rst = rst | ~locked;
    reg [7:0] rst_release = 8'd0;
    assign started = rst_release[1];
    assign running = rst_release[7];

    always @(posedge slow or posedge async_rst)
        if (async_rst) rst_release <= 8'd0;
        else           rst_release <= {rst_release[6:0], 1'b1};
endmodule
