(* A comment (with brackets), which ends
on a second line. *)
type shape =
  | Circle of float
  | Square of float

type point = {
  x : int;
  y : int;
}

let area shape =
  match shape with
  | Circle radius -> 3.14 *. radius *. radius
  | Square side -> side *. side

let rec count items =
  if items = [] then
    0
  else
    1 + count (List.tl items)

let sum limit =
  let total = ref 0 in
  for i = 1 to limit do
    if i > 2 then begin
      total := !total + i;
      print_string "("
    end
  done;
  !total

let opens c = c = '(' || c = '"'
let su = 1.
let half = su +. 2.
let () = print_int (sum 4)
