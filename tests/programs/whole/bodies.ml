type planet = { mutable x : float; mutable y : float; mutable vx : float; mutable vy : float; mass : float }
let advance bodies dt =
  let n = Array.length bodies - 1 in
  for i = 0 to n do
    let b = bodies.(i) in
    for j = i+1 to n do
      let b' = bodies.(j) in
      let dx = b.x -. b'.x and dy = b.y -. b'.y in
      let d2 = dx *. dx +. dy *. dy in
      let mag = dt /. (d2 *. sqrt d2) in
      b.vx <- b.vx -. dx *. b'.mass *. mag; b.vy <- b.vy -. dy *. b'.mass *. mag;
      b'.vx <- b'.vx +. dx *. b.mass *. mag; b'.vy <- b'.vy +. dy *. b.mass *. mag;
    done
  done;
  Array.iter (fun b -> b.x <- b.x +. dt *. b.vx; b.y <- b.y +. dt *. b.vy;) bodies
let energy = Array.fold_left (fun e b -> e +. 0.5 *. b.mass *. (b.vx ** 2. +. b.vy ** 2.)) 0.
let sun = { x = 0.; y = -0.; vx = 0e0; vy = 0.; mass = 3.9E+1; }
let bodies = [| sun; { sun with x = 4.8; vy = 2.8; mass = 3.7e-02 }; { sun with y = -8.3; vx = +2.1; mass = 1_1e-3 }; |]
let a i j = 1. /. float((i+j)*(i+j+1)/2+i+1)
let times f u = Array.mapi (fun i _ -> let s = ref 0. in Array.iteri (fun j x -> s := !s +. f i j *. x) u; !s) u
let spectral n =
  let step u = times (Fun.flip a) (times a u) in
  let rec go k u = if k = 0 then u else go (pred k) (step u) in
  let v = go 6 (Array.make n 1.) in
  let dot u v = Array.fold_left (+.) 0. (Array.map2 ( *. ) u v) in
  sqrt (dot (step v) v /. dot v v)
let () =
  let n = try int_of_string Sys.argv.(1) with _ -> 100 in
  Printf.printf "%.9f\n" (energy bodies);
  for i = 1 to n do advance bodies 0.01 done;
  Printf.printf "%.9f\n%0.9f\n%!" (energy bodies) (spectral 10)
