name: Registers, overlaid wide registers, the stack, and resubmit as a subroutine
chassis:
  hv1:
    ip: 192.168.0.1
    vsctl: |
      add-br br0 -- set-fail-mode br0 secure
      add-port br0 p1 -- set Interface p1 ofport_request=1
      add-port br0 p2 -- set Interface p2 ofport_request=2
      add-port br0 p3 -- set Interface p3 ofport_request=3
      add-port br0 p4 -- set Interface p4 ofport_request=4
    ofctl: |
      add-flow br0 'in_port=1,udp,actions=load:0xabcd->NXM_NX_REG0[8..23],move:NXM_OF_UDP_DST[]->NXM_NX_REG1[0..15],resubmit(,1),output:2,resubmit(3,2),output:NXM_NX_REG2[0..15]'
      add-flow br0 'table=1,xreg0=0x00abcd0000000035,udp,actions=push:NXM_OF_IP_SRC[],push:NXM_OF_IP_DST[],pop:NXM_OF_IP_SRC[],pop:NXM_OF_IP_DST[]'
      add-flow br0 'table=2,in_port=3,actions=set_field:4->reg2,set_field:0x7->metadata,resubmit(,3)'
      add-flow br0 'table=3,in_port=1,metadata=7,ip,actions=mod_nw_tos:40'
steps:
  - name: "p1: UDP to 10.0.0.2:53"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a000002a9430035000c638a70696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000020a000001a9430035000c638a70696e67"
        p4:
          - "0a00000000020a000000000108004528002000010000401166a20a0000020a000001a9430035000c638a70696e67"
  - name: "p1: UDP to 10.0.0.2:54"
    send:
      from: p1
      hex: "0a00000000020a000000000108004500002000010000401166ca0a0000010a000002a9440036000c638870696e67"
    expect:
      frames:
        p2:
          - "0a00000000020a000000000108004500002000010000401166ca0a0000010a000002a9440036000c638870696e67"
        p4:
          - "0a00000000020a000000000108004528002000010000401166a20a0000010a000002a9440036000c638870696e67"
