// Takes GEAR ticks in each slow clock, and gives two ticks in each fast clock. A tick is BITS bits,
// and the earliest tick is in the lowest bits.
//
// The slow clock is divided from the fast one, but their phase is not known. So the words go to two
// registers alternately, and each word stays there for GEAR fast clocks. The fast side detects when
// the first word was written, and takes each word two to three fast clocks after it was written.
module ccdtc_serializer #(
    parameter            BITS    = 1,
    parameter            GEAR    = 4,
    parameter [BITS-1:0] STOPPED = {BITS{1'b0}}  // what comes out if a fault stops the words
) (
    input  wire                 slow,
    input  wire                 fast,
    input  wire                 rst,
    input  wire [GEAR*BITS-1:0] word,
    output wire [2*BITS-1:0]    pair
);
    reg started, odd_next;
    reg [GEAR*BITS-1:0] even, odd;

    always @(posedge slow or posedge rst)
        if (rst) begin
            started  <= 1'b0;
            odd_next <= 1'b0;
        end else begin
            started  <= 1'b1;
            odd_next <= started & ~odd_next;
        end

    always @(posedge slow)
        if (odd_next) odd  <= word;
        else          even <= word;

    reg [2:0] started_sync;
    reg [GEAR-1:0] phase;

    always @(posedge fast or posedge rst)
        if (rst) begin
            started_sync <= 3'd0;
            phase        <= {GEAR{1'b0}};
        end else begin
            started_sync <= {started_sync[1:0], started};
            phase        <= {phase[GEAR-2:0], phase[GEAR-1] | started_sync[1] & ~started_sync[2]};
        end

    reg [GEAR*BITS-1:0] ticks;
    assign pair = ticks[2*BITS-1:0];

    always @(posedge fast)
        if (phase[GEAR/2-1])    ticks <= even;
        else if (phase[GEAR-1]) ticks <= odd;
        else                    ticks <= {STOPPED, STOPPED, ticks[GEAR*BITS-1:2*BITS]};
endmodule
