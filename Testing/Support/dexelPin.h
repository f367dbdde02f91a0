// Pins the declaration of a released function by taking its address, as a user's program may.
//
// A pin stops compiling if the function goes, or if its parameters or result change. A new parameter is a change even
// if it has a default. Each address is also stored, so a function that has lost its definition stops linking.
#ifndef dexelPin_h
#define dexelPin_h

namespace pin
{

/** Stores an address where the compiler cannot drop it, so that the linker must find the function. */
template <typename TPointer>
void
Keep(TPointer address)
{
  [[maybe_unused]] static volatile TPointer kept;
  kept = address;
}

/** Pins a function that has no overload. The type of the argument is deduced, as it is when a function is passed to
 * std::transform, so this also stops compiling if the name gains an overload. */
template <typename TSignature, typename TAddress>
void
Function(TAddress address)
{
  Keep<TSignature *>(address);
}

/** Pins one of several functions that have the same name. */
template <typename TSignature>
void
OverloadedFunction(TSignature * address)
{
  Keep(address);
}

/** Pins a method of TClass that has no overload. It may be declared in any public base of the class. */
template <typename TClass, typename TSignature, typename TAddress>
void
Method(TAddress address)
{
  Keep<TSignature TClass::*>(address);
}

/** Pins one of several methods of TClass that have the same name. */
template <typename TClass, typename TSignature>
void
OverloadedMethod(TSignature TClass::*address)
{
  Keep(address);
}

} // namespace pin

#endif
