// Counts the iterations of a loop, from FIRST. The counter is cut into pieces of PIECE bits, with a
// register in the carry between them, so each piece follows a clock after the one below it. With
// several pieces, `increment` must wait until all have followed the last increment or restart.
module ccdtc_counter #(
    parameter WIDTH = 16,
    parameter PIECE = 8,
    parameter [WIDTH-1:0] FIRST = 16'd1
) (
    input  wire             clk,
    input  wire             rst,
    input  wire             restart,
    input  wire             increment,
    output wire [WIDTH-1:0] count
);
    localparam PIECES = (WIDTH + PIECE - 1) / PIECE;

    wire [PIECES-1:0] increments;
    assign increments[0] = increment;

    genvar n;
    generate
        for (n = 0; n < PIECES; n = n + 1) begin : piece
            localparam LOW = n * PIECE;
            localparam BITS = n + 1 < PIECES ? PIECE : WIDTH - LOW;

            reg [BITS-1:0] value;
            assign count[LOW+:BITS] = value;

            always @(posedge clk or posedge rst)
                if (rst)          value <= FIRST[LOW+:BITS];
                else if (restart) value <= FIRST[LOW+:BITS];
                else              value <= value + {{BITS-1{1'b0}}, increments[n]};

            if (n + 1 < PIECES) begin : link
                reg full, carry;
                assign increments[n+1] = carry;

                always @(posedge clk or posedge rst)
                    if (rst) {full, carry} <= {&FIRST[LOW+:BITS], 1'b0};
                    else     {full, carry} <= {&value, increments[n] & full};
            end
        end
    endgenerate
endmodule
