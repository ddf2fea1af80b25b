let queens n =
  let cols = Array.make n false and d1 = Array.make (2*n) false and d2 = Array.make (2*n) false in
  let rec go r = if r = n then 1 else begin
    let total = ref 0 in
    for c = 0 to pred n do
      if not (cols.(c) || d1.(r+c) || d2.(r-c+n)) then
        let set v = cols.(c) <- v; d1.(r+c) <- v; d2.(r-c+n) <- v in
        set true; total := !total + go (succ r); set false
    done; !total end in go 0
exception Solved of int array array
let sudoku rows =
  let g = Array.map (fun s -> Array.init 4 (fun i -> if s.[i] = '.' then 0 else int_of_char s.[i] - 48)) rows in
  let rec free r c v i = i = 4 || g.(r).(i) <> v && g.(i).(c) <> v && g.(r/2*2 + i/2).(c/2*2 + i mod 2) <> v && free r c v (i+1) in
  let rec at = function
    | 4, _ -> raise (Solved (Array.map Array.copy g))
    | r, 4 -> at (r+1, 0)
    | r, c when g.(r).(c) > 0 -> at (r, c+1)
    | r, c -> for v = 1 to 4 do if free r c v 0 then (g.(r).(c) <- v; at (r, c+1); g.(r).(c) <- 0) done in
  try at (0, 0); None with Solved g -> Some g
let rec hanoi n a b c = if n <> 0 then (hanoi (n-1) a c b; Printf.printf "%c%c " a b; hanoi (n-1) c b a)
let rec subset target l ok no = match l with
  | _ when target = 0 -> ok [] no
  | [] -> no ()
  | x :: r -> subset (target - x) r (fun s -> ok (x :: s)) (fun () -> subset target r ok no)
let main () =
  for n = 1 to 6 do print_int (queens n); print_char ' ' done;
  (match sudoku [|"1..."; "..3."; ".4.."; "...2"|] with
   | Some [|a; _; _; d|] -> Array.iter print_int (Array.append a d) | _ -> print_string "none");
  hanoi 3 'a' 'b' 'c';
  subset 10 [2;3;5;7;8] (fun s next -> List.iter print_int s; print_char '/'; next ()) print_newline
let _ = if !Sys.interactive then () else main ()
