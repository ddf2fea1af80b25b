let escapes cx cy =
  let rec go x y n = if n = 100 || x *. x +. y *. y > 4. then n else go (x *. x -. y *. y +. cx) (2. *. x *. y +. cy) (n + 1) in
  go 0. 0. 0

let () =
  let steps = ref 0 and area = ref 0. in
  for i = 0 to 299 do
    for j = 0 to 299 do steps := !steps + escapes (float i /. 100. -. 2.) (float j /. 100. -. 1.5) done
  done;
  for i = 1 to 1_000_000 do
    let x = float i /. 1e6 in
    area := !area +. sqrt (1. -. x *. x) /. 1e6
  done;
  Printf.printf "%d %.6f\n" !steps (4. *. !area)
