// An APB4 completer with no wait states. For APB3, tie s_apb_pstrb high.
module ccdtc_bus_apb (
    input  wire        s_apb_pclk,
    input  wire        s_apb_presetn,
    input  wire        s_apb_psel,
    input  wire        s_apb_penable,
    input  wire        s_apb_pwrite,
    input  wire [11:0] s_apb_paddr,
    input  wire [31:0] s_apb_pwdata,
    input  wire [3:0]  s_apb_pstrb,
    output wire        s_apb_pready,
    output wire [31:0] s_apb_prdata,
    output wire        s_apb_pslverr,

`include "inner_ports.vh"
);
    wire access = s_apb_psel && s_apb_penable;

    assign bus_clk        = s_apb_pclk;
    assign bus_rst        = !s_apb_presetn;
    assign bus_write      = access && s_apb_pwrite;
    assign bus_address    = s_apb_paddr;
    assign bus_strobes    = s_apb_pstrb;
    assign bus_write_data = s_apb_pwdata;

    assign s_apb_pready  = 1'b1;
    assign s_apb_prdata  = bus_read_data;
    assign s_apb_pslverr = access && bus_fault;
endmodule
