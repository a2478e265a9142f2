'use client';
import { useFormStatus } from 'react-dom';

export function BookButton() {
  const { pending } = useFormStatus();
  return <button disabled={pending}>{pending ? 'Booking…' : 'Book now'}</button>;
}
