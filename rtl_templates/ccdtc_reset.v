// The reset of a top level. `rst`, or a clock that is not `ready`, drops `started` and `running` at
// once, with no clock. Afterwards `started` rises first, and releases the serializer. `running`
// rises after CLOCKS clocks, once the initial levels have passed the output cells, and turns the
// outputs on. `stopped` is its inverse. It resets every register of the sequencer, so for speed it
// comes from a register of its own.
module ccdtc_reset #(
    parameter CLOCKS = 8
) (
    input  wire clk,
    input  wire rst,
    input  wire ready,
    output wire started,
    output wire running,
    output reg  stopped
);
    wire async_rst = rst | ~ready;
    reg [CLOCKS-1:0] rst_release = {CLOCKS{1'b0}};
    assign started = rst_release[1];
    assign running = rst_release[CLOCKS-1];

    always @(posedge clk or posedge async_rst)
        if (async_rst) begin
            rst_release <= {CLOCKS{1'b0}};
            stopped     <= 1'b1;
        end else begin
            rst_release <= {rst_release[CLOCKS-2:0], 1'b1};
            stopped     <= ~rst_release[CLOCKS-2];
        end
endmodule
