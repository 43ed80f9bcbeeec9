// PyZX.
gate csxdg c, q { h q; csdg c, q; h q; }
