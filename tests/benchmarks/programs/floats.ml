let escapes cx cy =
  let rec go x y n = if n = 100 || x *. x +. y *. y > 4. then n else go (x *. x -. y *. y +. cx) (2. *. x *. y +. cy) (n + 1) in
  go 0. 0. 0

let () =
  let steps = ref 0 and area = ref 0. in
  for i = 0 to 1199 do
    for j = 0 to 1199 do steps := !steps + escapes (float i /. 400. -. 2.) (float j /. 400. -. 1.5) done
  done;
  for i = 1 to 30_000_000 do
    let x = float i /. 3e7 in
    area := !area +. sqrt (1. -. x *. x) /. 3e7
  done;
  Printf.printf "%d %.6f\n" !steps (4. *. !area)
