type body = { mutable x : float; mutable y : float; mutable vx : float; mutable vy : float; mass : float }

let pull a b dt =
  let dx = a.x -. b.x and dy = a.y -. b.y in
  let squared = dx *. dx +. dy *. dy +. 0.01 in
  let strength = dt /. (squared *. sqrt squared) in
  a.vx <- a.vx -. dx *. b.mass *. strength;
  a.vy <- a.vy -. dy *. b.mass *. strength;
  b.vx <- b.vx +. dx *. a.mass *. strength;
  b.vy <- b.vy +. dy *. a.mass *. strength

let advance bodies dt =
  let n = Array.length bodies in
  for i = 0 to n - 1 do
    for j = i + 1 to n - 1 do pull bodies.(i) bodies.(j) dt done
  done;
  Array.iter (fun b -> b.x <- b.x +. dt *. b.vx; b.y <- b.y +. dt *. b.vy) bodies

let () =
  let bodies = Array.init 6 (fun i -> { x = float i; y = float (i * i mod 5); vx = 0.; vy = 0.1; mass = 1. +. float i }) in
  for _ = 1 to 2_000_000 do advance bodies 0.001 done;
  Printf.printf "%.6f\n" bodies.(0).x
