type 'a stream = 'a Seq.node = Nil | Cons of 'a * 'a Seq.t
type point = { x : int; mutable y : int }
type place = point = { x : int; mutable y : int }
type nonrec fpclass = fpclass option
exception Bad of { code : int; mutable why : string }
exception Worse = Bad
exception Missing = Not_found
exception Nothing = Queue.Empty
[@@@warning
  "-32 [x"]
let sorted (type t) (order : t -> t -> int) l = List.sort order l
let pair x (type a b) (y : a) (z : b) = (x, y, z)
let with_return (type r) f = let exception Return of r in try f (fun v -> raise (Return v)) with Return v -> v
type 'a nested = Flat of 'a | Deep of ('a * 'a) nested
let rec depth : type a. a nested -> int = function Flat _ -> 0 | Deep n -> 1 + depth (n : (a * a) nested)
let rec width : 'a. 'a nested -> int = function Flat _ -> 1 | Deep n -> 2 * width n
let twice = fun (type a) -> fun (f : a -> a) x -> f (f x)
let rec ones = 1 :: twos and twos = 2 :: ones
let ( let* ) = Option.bind
let ( and* ) a b = match (a, b) with Some a, Some b -> Some (a, b) | _ -> None
let () =
  (match List.to_seq [7] () with Cons (n, _) -> print_int n | Nil -> ());
  let p : point = { x = 1; y = 2 } in
  p.y <- 5; print_int (p.x + p.y);
  List.iter print_int (sorted compare [3; 1; 2]);
  let a, b, c = pair 1 "b" 'c' in
  Printf.printf " %d%s%c %s %d\n" a b c (with_return (fun k -> k "early" ^ "late")) (with_return (fun _ -> 4));
  let n = Deep (Deep (Flat ((1, 2), (3, 4)))) in
  Printf.printf "%d %d %d %d\n" (depth n) (width n) (twice succ 0) (List.nth ones 5);
  (try raise (Worse { code = 3; why = "no" }) with Bad r as e -> r.why <- r.why ^ "!"; print_endline (Printexc.to_string e));
  (try raise (Bad { code = 4; why = "" }) with Worse { code; _ } -> print_int code);
  (match List.assoc 1 [] with s -> print_string s | exception Missing -> print_string (Printexc.to_string Missing));
  (try Queue.pop (Queue.create ()) with Nothing -> print_string {id| |} "raw\n" |id});
  Option.iter print_int (let* a = Some 1 and* b = Some 2 in Some (a + b));
  let open List in
  print_int String.(length "four" + hd [1]); print_newline ()
let () =
  let _, line, first, last = __POS__ and (_, _, from, upto), v = __POS_OF__ (1 + 1) in
  Printf.printf "%d %d %d %d %d %d %d %d\n" __LINE__ line first last from upto v (fst (__LINE_OF__ ()));
  let after_file s = List.tl (String.split_on_char ',' s) |> String.concat "," in
  Printf.printf "%s %s %s\n" (after_file __LOC__) (after_file (fst (__LOC_OF__ 1))) (List.hd (List.rev (String.split_on_char '/' __FILE__)))
