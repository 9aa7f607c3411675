// `seen` is the asynchronous `level` as it was DELAY clocks ago. DELAY is at least 2.
module ccdtc_synchroniser #(
    parameter DELAY = 2
) (
    input  wire clk,
    input  wire rst,
    input  wire level,
    output wire seen
);
    (* ASYNC_REG = "TRUE" *) reg [DELAY-1:0] history;
    assign seen = history[DELAY-1];

    always @(posedge clk or posedge rst)
        if (rst) history <= {DELAY{1'b0}};
        else     history <= {history[DELAY-2:0], level};
endmodule
