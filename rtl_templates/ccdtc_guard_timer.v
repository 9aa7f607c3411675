// Finds a condition that holds for more than LIMIT ticks in a row. `active` has a bit for each of
// the LANES ticks of a clock, and `too_long` is high in the clock that has the first tick too many.
//
// A short limit is checked on a record of the last ticks. For a long one, a counter counts the
// clocks in which all ticks were active, and `head` keeps the active ticks just before those.
module ccdtc_guard_timer #(
    parameter        LANES = 1,
    parameter [63:0] LIMIT = 64'd100
) (
    input  wire             clk,
    input  wire             rst,
    input  wire [LANES-1:0] active,
    output wire             too_long
);
    localparam [63:0] CLOCKS = LIMIT >> $clog2(LANES);

    wire [LANES-1:0] exceeds;
    assign too_long = |exceeds;

    genvar lane;
    generate
        if (CLOCKS < 5) begin : recorded
            localparam TICKS = LIMIT[31:0];

            reg  [TICKS-1:0]       history;
            wire [TICKS+LANES-1:0] window = {active, history};

            always @(posedge clk or posedge rst)
                if (rst) history <= {TICKS{1'b0}};
                else     history <= window[LANES+:TICKS];

            for (lane = 0; lane < LANES; lane = lane + 1) begin : check
                assign exceeds[lane] = &window[lane+:TICKS+1];
            end
        end else begin : counted
            // The registers between the counter and `at_limit` take four clocks.
            localparam [63:0] MATCH = CLOCKS - 64'd4;
            localparam        WIDTH = $clog2(MATCH + 64'd1);
            localparam        REST  = LIMIT[31:0] % LANES;

            wire             full = &active;
            wire [LANES-1:0] head;  // bit n: at least n ticks were active before the full clocks
            reg  [WIDTH-1:0] count;
            reg              full_d1, matched;
            reg              near_limit, at_limit;  // after CLOCKS - 1 and CLOCKS full clocks

            always @(posedge clk)
                count <= full_d1 ? count + 1'b1 : {WIDTH{1'b0}};

            always @(posedge clk or posedge rst)
                if (rst) begin
                    {full_d1, matched, near_limit, at_limit} <= 4'd0;
                end else begin
                    full_d1    <= full;
                    matched    <= full_d1 && &(count | ~MATCH[WIDTH-1:0]);
                    near_limit <= full && (near_limit || full_d1 && matched);
                    at_limit   <= full && near_limit;
                end

            for (lane = 0; lane < LANES; lane = lane + 1) begin : check
                // The tick in this lane is one too many if LIMIT - lane active ticks came before.
                wire enough = lane <= REST ? at_limit && head[(LANES+REST-lane)%LANES]
                                           : at_limit || near_limit && head[(LANES+REST-lane)%LANES];
                assign exceeds[lane] = enough && &active[lane:0];

                if (lane == 0) begin : none
                    assign head[0] = 1'b1;
                end else begin : some
                    reg were_active;
                    assign head[lane] = were_active;

                    always @(posedge clk or posedge rst)
                        if (rst)        were_active <= 1'b0;
                        else if (!full) were_active <= &active[LANES-1-:lane];
                end
            end
        end
    endgenerate
endmodule
