type op = Add | Sub | Mul | Div | Lt
type expr = N of int | V of string | Bin of op * expr * expr | If of expr * expr * expr
  | Fn of string * string * expr | Ap of expr * expr | Try of expr * expr
type instr = Push of int | Load of int | Prim of op | Branch of instr list * instr list | Close of instr list | Call | Ret
  | Catch of instr list * instr list
type value = Int of int | Clo of instr list * value list
let rec index x = function [] -> failwith ("free " ^ x) | y :: _ when x = y -> 0 | _ :: r -> 1 + index x r
let rec compile env e k = match e with
  | N n -> Push n :: k | V x -> Load (index x env) :: k
  | Bin (o, a, b) -> compile env a @@ compile env b @@ Prim o :: k
  | If (c, a, b) -> compile env c [Branch (compile env a k, compile env b k)]
  | Fn (f, x, b) -> Close (compile (x :: f :: env) b [Ret]) :: k
  | Ap (f, a) -> compile env f (compile env a (Call :: k))
  | Try (a, b) -> Catch (compile env a [], compile env b []) :: k
let prim = function Add -> ( + ) | Sub -> ( - ) | Mul -> ( * ) | Div -> ( / ) | Lt -> fun a b -> if a < b then 1 else 0
let dump = Stack.create () and deepest = ref 0
let rec exec code env stack = match code, stack with
  | [], v :: _ -> v
  | Push n :: c, s -> exec c env (Int n :: s)
  | Load i :: c, s -> exec c env (List.nth env i :: s)
  | Prim o :: c, Int b :: Int a :: s -> exec c env (Int (prim o a b) :: s)
  | Branch (_, c) :: _, Int 0 :: s | Branch (c, _) :: _, _ :: s -> exec c env s
  | Close b :: c, s -> exec c env (Clo (b, env) :: s)
  | Call :: c, a :: (Clo (b, e) as f) :: s -> Stack.push (c, env) dump; deepest := max !deepest (Stack.length dump); exec b (a :: f :: e) s
  | Ret :: _, s -> let c, e = Stack.pop dump in exec c e s
  | Catch (a, b) :: c, s -> exec c env ((try exec a env [] with Division_by_zero -> exec b env []) :: s)
  | _ -> invalid_arg "stuck"
let fib = Fn ("f", "n", let call k = Ap (V "f", Bin (Sub, V "n", N k)) in If (Bin (Lt, V "n", N 2), V "n", Bin (Add, call 1, call 2)))
let () = List.iteri (fun i e -> Printf.printf "%d: %s\n" i (match exec (compile [] e []) [] [] with
    | Int n -> string_of_int n | Clo _ -> "<fun>" | exception (Failure m | Invalid_argument m) -> m))
  [Ap (fib, N 12); fib; V "q"; Ap (N 1, N 2); Try (Bin (Div, N 1, N 0), Bin (Mul, N 6, N (-7)))]; print_int !deepest
