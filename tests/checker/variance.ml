type +'a printer = 'a -> unit (* ! invalid-variance: can take them in *)
type -'a box = Box of 'a (* ! invalid-variance: can give them out *)
type +'a cell = { mutable held : 'a } (* ! invalid-variance *)
type +'a even = Even of 'a odd and 'a odd = Odd of ('a even -> 'a) (* ! invalid-variance *)
type +'a queue = 'a Queue.t (* ! invalid-variance *)
type (-'a, +'b) arrow = 'a -> 'b Seq.t
type +'a twice = Twice of (('a -> unit) -> unit)
type +'a source
type 'a hidden
type 'a unused = Unused
type 'a fixed = Fixed of 'a unused ref
let none () = []
let twice : _ twice list = none () (* : val twice : 'a twice list *)
let source : _ source list = none () (* : val source : 'a source list *)
let hidden : _ hidden list = none () (* : val hidden : '_weak1 hidden list *)
let fixed : _ fixed list = none () (* : val fixed : '_weak2 fixed list *)
let bare : ((_ -> unit) -> unit) list = none () (* : val bare : (('_weak3 -> unit) -> unit) list *)
