name: LISP carries IP without Ethernet, and VXLAN carries a group policy
chassis:
  hv1:
    ip: 192.168.0.1
    vsctl: |
      add-br br0 -- set-fail-mode br0 secure -- add-port br0 a1 -- add-port br0 b1
      add-port br0 lisp -- set Interface lisp type=lisp options:remote_ip=192.168.0.2 options:key=7
      add-port br0 vx -- set Interface vx type=vxlan options:remote_ip=192.168.0.2 options:exts=gbp
    ofctl: |
      add-flow br0 in_port=a1,actions=lisp
      add-flow br0 'in_port=b1,actions=set_field:100->tun_gbp_id,vx'
  hv2:
    ip: 192.168.0.2
    vsctl: |
      add-br br0 -- set-fail-mode br0 secure -- add-port br0 a2 -- add-port br0 b2
      add-port br0 lisp -- set Interface lisp type=lisp options:remote_ip=192.168.0.1 options:key=7
      add-port br0 vx -- set Interface vx type=vxlan options:remote_ip=192.168.0.1 options:exts=gbp
    ofctl: |
      add-flow br0 in_port=lisp,actions=mod_dl_dst:0a:00:00:00:00:09,a2
      add-flow br0 in_port=vx,tun_gbp_id=100,actions=b2
steps:
  - send: { from: a1, hex: 0a0000000002 0a0000000001 0800 4500001c000100004011 66ce 0a000001 0a000002 0001000200080000 }
    expect:
      frames:
        a2: 0a0000000009 000000000000 0800 4500001c000100004011 66ce 0a000001 0a000002 0001000200080000
  - send: { from: a1, hex: ffffffffffff 0a0000000001 88b5 0000 }
    expect: { dropped: { code: tunnel-not-ip } }
  - send: { from: b1, hex: ffffffffffff 0a0000000001 88b5 0000 }
    expect: { delivered: { b2: 1 } }
