// `seen` rises DELAY clocks after the asynchronous `level` does, and stays high until `take`. DELAY
// is at least 3. The history starts high, so a level that is high from reset on has no edge.
module ccdtc_edge_flag #(
    parameter DELAY = 3
) (
    input  wire clk,
    input  wire rst,
    input  wire level,
    input  wire take,
    output reg  seen
);
    (* ASYNC_REG = "TRUE" *) reg [DELAY-1:0] history;

    always @(posedge clk or posedge rst)
        if (rst) begin
            history <= {DELAY{1'b1}};
            seen    <= 1'b0;
        end else begin
            history <= {history[DELAY-2:0], level};
            seen    <= history[DELAY-2] & ~history[DELAY-1] | seen & ~take;
        end
endmodule
