(* Curried against tupled calls, and more arguments than registers. *)
let rec tak x y z =
  if x > y then tak (tak (x-1) y z) (tak (y-1) z x) (tak (z-1) x y)
           else z
let rec taku (x, y, z) =
  if x > y then taku(taku(x-1, y, z), taku(y-1, z, x), taku(z-1, x, y)) else z
let rec ctak x y z k = if not (y < x) then k z else
  ctak (x-1) y z (fun a -> ctak (y-1) z x (fun b -> ctak (z-1) x y (fun c -> ctak a b c k)))
let rec repeat n = if n <= 0 then 0 else tak 12 8 4 + repeat(n-1);;
let _ = print_int (repeat 3); print_newline(); print_int (taku(10,6,2));;
let rec ack x y =
  if x <= 0 then y + 1 else
  if y <= 0 then ack (x - 1) 1 else
  ack (x - 1) (ack x (y - 1)) in
print_int (ack 2 9);;
let rec spill a b c d e f g h i j k l n =
  if n = 0 then a-b+c-d+e-f+g-h+i-j+k-l else spill l a b c d e f g h i j (k+n) (n-1) in
let rec make_adder x = let rec adder y = x + y in adder in
print_int ((make_adder 3) (spill 1 2 3 4 5 6 7 8 9 10 11 12 17));
print_int (ctak 9 5 2 (fun v -> -v));
print_int (truncate (1000000. *. (sin 1.2 +. cos 3.4 -. -4.5 /. sqrt (abs_float (-12.3)))));
let a = Array.create 2 (Array.make 1 0.) in
a.(0).(0) <- 1.5; print_float a.(1).(0);
let (p, q) = let t = (1, 2) in t in
if p <= q then if p = q then print_int 0 else print_int 1;;
let rec even x =
  let rec odd x = if x > 0 then even (x - 1) else if x < 0 then even (x + 1) else 456 in
  if x > 0 then odd (x - 1) else if x < 0 then odd (x + 1) else 123 in
print_int (even 789);;
print_newline ();
exit 0;;
