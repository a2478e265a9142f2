import { setTimeout as sleep } from 'node:timers/promises';
import { cookies } from 'next/headers';
import { notFound } from 'next/navigation';
import { Suspense } from 'react';
import { CABINS, Landscape, readNights } from '../../cabins';
import { BookButton } from './book-button';

/** Stands for a slow service, so that this part of the page is streamed after the rest. */
async function Forecast() {
  await sleep(1200);
  return <p className="forecast">Sunny all weekend, 21°C</p>;
}

export default async function Cabin({ params }) {
  const { id } = await params;
  const cabin = CABINS.find((each) => each.id === id) ?? notFound();
  const nights = await readNights(cabin);

  async function book(form) {
    'use server';
    (await cookies()).set(id, form.get('nights'));
  }

  return (
    <div className="cabin">
      <Landscape hue={cabin.hue} />
      <div>
        <h1>{cabin.name}</h1>
        <p>{cabin.about}</p>
        <Suspense fallback={<p className="forecast loading">Checking the forecast</p>}>
          <Forecast />
        </Suspense>
        {nights > 0 ? (
          <p className="booked">
            Booked: {nights} nights for ${nights * cabin.price}
          </p>
        ) : (
          <form action={book}>
            <label>
              Nights <input name="nights" type="number" min="1" defaultValue="2" />
            </label>
            <BookButton />
          </form>
        )}
      </div>
    </div>
  );
}
