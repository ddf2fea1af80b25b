let w, h = 12, 8
let board = ref (Array.init h (fun _ -> Array.make w false))
let () = List.iter (fun (x, y) -> !board.(y).(x) <- true) [1,0; 2,1; 0,2; 1,2; 2,2; 8,4; 8,5; 8,6]
let neighbours b x y =
  let n = ref 0 in
  for dy = -1 to 1 do for dx = -1 to +1 do
    if (dx, dy) <> (0, 0) && b.((y+dy+h) mod h).((x+dx+w) mod w) then n := !n+1 done done; !n
let step b = Array.mapi (fun y -> Array.mapi (fun x alive -> match alive, neighbours b x y with true, (2|3) | _, 3 -> true | _ -> false)) b
let show = Array.iter (fun r -> print_endline (String.init w (fun x -> ".#".[Bool.to_int r.(x)])))
let mandel cr ci =
  let rec go i zr zi = if i = 15 || zr*.zr +. zi*.zi > 4. then i else go (i+1) (zr*.zr -. zi*.zi +. cr) (2.*.zr*.zi +. ci) in go 0 0. 0.
type heading = N | E | S | W
let right = function N -> E | E -> S | S -> W | W -> N
let ant steps =
  let black = Hashtbl.create 1 in
  let rec go n ((x, y) as at) d = if n > 0 then
    let d = if Hashtbl.mem black at then (Hashtbl.remove black at; right (right (right d))) else (Hashtbl.add black at (); right d) in
    go (n-1) (match d with N -> x, y-1 | S -> x, y+1 | E -> x+1, y | W -> x-1, y) d in
  go steps (0, 0) N; black
let () = begin
  for _i = 1 to 5 do board := step !board done;
  show !board;
  for y = -4 to 4 do
    for x = -20 to 8 do print_char " .,:;-=+*oO0%&@#".[mandel (float x /. 10.) (float y /. 4.)] done;
    print_string "|\n"
  done;
  Hashtbl.iter (fun (x, y) () -> Printf.printf "(%+d,%+d)" x y) (ant 200);
end
