type 'a cont = ('a -> unit) -> unit
let ready : (unit -> unit) Queue.t = Queue.create ()
let (>>=) (m : 'a cont) (f : 'a -> 'b cont) : 'b cont = fun k -> m (fun x -> f x k)
let return x k = k x
let yield k = Queue.add k ready
let spawn (t : unit cont) = yield (fun () -> t ignore)
type 'a channel = { waiting : ('a -> unit) Queue.t; items : 'a Queue.t }
let channel () = { waiting = Queue.create (); items = Queue.create () }
let send c v = (match Queue.take_opt c.waiting with Some k -> yield (fun () -> k v) | None -> Queue.add v c.items); yield
let receive c k = try let v = Queue.take c.items in yield (fun () -> k v) with Queue.Empty -> Queue.add k c.waiting
let rec count c i n = if i > n then return () else send c i >>= fun () -> count c (i + 1) n
let rec sift input = receive input >>= fun p ->
  Printf.printf "%d " p;
  let output = channel () in
  let rec pass () = receive input >>= fun n -> (if n mod p = 0 then return () else send output n) >>= pass in
  spawn (sift output); pass ()
type account = { deposit : int -> unit; withdraw : int -> (int, string) result; balance : unit -> int }
let account start = let b = ref start in
  let rec self = { deposit = (fun n -> b := !b + n); balance = (fun () -> !b);
    withdraw = fun n -> if n > self.balance () then Error "too poor" else (self.deposit ~-n; Ok !b) } in self
let trace s v = print_string s; v
let protect f finally = match f () with v -> finally (); v | exception e -> finally (); raise e
let () =
  let c = channel () in spawn (count c 2 60); spawn (sift c);
  (try while true do Queue.pop ready () done with Queue.Empty -> print_newline ());
  let a = account 10 in
  List.iter (function Ok n -> print_int n | Error s -> print_string s) [a.withdraw 8; a.withdraw 5; (a.deposit 1; a.withdraw 2)];
  ignore (trace "a" 1 + trace "b" 2, [| trace "c" 0; trace "d" 0 |], trace "e" (+) (trace "f" 1));
  try protect (fun () -> [||].(0)) (fun () -> print_string "finally ") with Invalid_argument m -> print_endline m
