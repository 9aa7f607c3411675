// An AXI4-Lite subordinate that does one access at a time. Every output comes from a register.
// A write waits for both its address and its data. Neither direction can starve the other, since
// each must pause while its own response is out.
module ccdtc_bus_axi_lite (
    input  wire        s_axi_aclk,
    input  wire        s_axi_aresetn,
    input  wire        s_axi_awvalid,
    output wire        s_axi_awready,
    input  wire [11:0] s_axi_awaddr,
    input  wire        s_axi_wvalid,
    output wire        s_axi_wready,
    input  wire [31:0] s_axi_wdata,
    input  wire [3:0]  s_axi_wstrb,
    output wire        s_axi_bvalid,
    input  wire        s_axi_bready,
    output wire [1:0]  s_axi_bresp,
    input  wire        s_axi_arvalid,
    output wire        s_axi_arready,
    input  wire [11:0] s_axi_araddr,
    output wire        s_axi_rvalid,
    input  wire        s_axi_rready,
    output wire [31:0] s_axi_rdata,
    output wire [1:0]  s_axi_rresp,

`include "inner_ports.vh"
);
    localparam [1:0] OKAY = 2'b00, SLVERR = 2'b10;

    reg        writing, written, write_fault;
    reg        reading, read, read_fault;
    reg [31:0] read_data;

    wire start_write = s_axi_awvalid && s_axi_wvalid && !writing && !written;
    wire start_read  = s_axi_arvalid && !reading && !read && !start_write;

    always @(posedge bus_clk or posedge bus_rst)
        if (bus_rst) begin
            {writing, written, write_fault} <= 3'd0;
            {reading, read, read_fault}     <= 3'd0;
            read_data                       <= 32'd0;
        end else begin
            writing <= start_write;
            written <= writing || (written && !s_axi_bready);
            reading <= start_read;
            read    <= reading || (read && !s_axi_rready);
            if (writing) write_fault <= bus_fault;
            if (reading) {read_fault, read_data} <= {bus_fault, bus_read_data};
        end

    assign bus_clk        = s_axi_aclk;
    assign bus_rst        = !s_axi_aresetn;
    assign bus_write      = writing;
    assign bus_address    = writing ? s_axi_awaddr : s_axi_araddr;
    assign bus_strobes    = s_axi_wstrb;
    assign bus_write_data = s_axi_wdata;

    assign s_axi_awready = writing;
    assign s_axi_wready  = writing;
    assign s_axi_bvalid  = written;
    assign s_axi_bresp   = write_fault ? SLVERR : OKAY;
    assign s_axi_arready = reading;
    assign s_axi_rvalid  = read;
    assign s_axi_rdata   = read_data;
    assign s_axi_rresp   = read_fault ? SLVERR : OKAY;
endmodule
